(** A matcher that remembers its choices, skips starts and applies quickscan's heuristics, as the engine does. *)

From Coq Require Import List Bool PeanoNat.
From Smal Require Import Patterns Captures Backtracking Shortcuts.
Import ListNotations.

(* ANCHOR: entry *)
(** The rest of a match is a list of goals. [Repeat body start] ends a repetition of ARBNO(body) that began
    at [start]: the ARBNO goes on only if the cursor has moved since. *)
Inductive goal := Then (p : pattern) | Repeat (body : pattern) (start : nat).
Definition entry := (list goal * nat)%type.

(** Once a repetition has moved the cursor, it no longer matters where it began. *)
Definition seen_from c g :=
  match g with
  | Repeat body start => if start =? c then g else Then (Arbno body)
  | _ => g
  end.

(** The entry for the choice p at the cursor c. BAL is sure to move the cursor. *)
Definition entry_for p rest c : entry :=
  (Then p :: map (seen_from match p with Bal => S c | _ => c end) rest, c).
(* ANCHOR_END: entry *)

Definition entry_dec (a b : entry) : {a = b} + {a <> b}.
Proof.
  assert (forall m n : nat, {m = n} + {m <> n}) by exact Nat.eq_dec.
  assert (forall s t : list nat, {s = t} + {s <> t}) by now apply list_eq_dec.
  assert (forall p q : pattern, {p = q} + {p <> q}) by decide equality.
  destruct a as [g c], b as [h d]. destruct (Nat.eq_dec c d); [|right; congruence].
  destruct (list_eq_dec (A := goal) ltac:(decide equality) g h); [left|right]; congruence.
Defined.

Section Memo.
Variables (subject : list nat) (quick : bool).
Notation N := (length subject).
Notation ends := (ends subject).
Notation fits := (fits subject quick).
Notation futile := (futile quick).

(* ANCHOR: walk *)
(** The table lists the choices made so far. Choice number n is looked up in it if [consults n]. *)
Variable consults : nat -> bool.
Definition table := list entry.
Definition attempt := table -> result * table.
Definition onward := nat -> list capture -> bool -> attempt.

Definition fail missed : attempt := fun T => (Failed missed, T).
Definition either (a : attempt) (b : bool -> attempt) : attempt := fun T =>
  match a T with (Failed missed, T') => b missed T' | found => found end.

(** A choice is entered in the table before it is tried. If it is there already, it fails with a miss. *)
Definition choice (e : entry) (run : attempt) : attempt := fun T =>
  if consults (length T) then if in_dec entry_dec e T then fail true (e :: T) else run (e :: T)
  else run (e :: T).

(** ARB and BREAKX make a choice at each end, and BAL at each cursor from which it extends. *)
Fixpoint extend p rest (k : onward) ds c cs afterwards missed : attempt :=
  match ds with
  | [] => fail afterwards
  | d :: ds' => choice (entry_for p rest match p with Bal => c | _ => d end)
      (either (k d cs missed) (fun missed =>
         if futile missed then fail afterwards else extend p rest k ds' d cs afterwards missed))
  end.

(** A repetition of a body that cannot be null needs no test of the cursor. *)
Definition after_body p c := if least p =? 0 then Repeat p c else Then (Arbno p).

Fixpoint loop p (body : list goal -> onward -> onward) rest (k : onward) n : onward :=
  fun c cs missed =>
    match n with
    | 0 => k c cs missed
    | S n' => choice (entry_for (Arbno p) rest c) (either (k c cs missed)
        (body (after_body p c :: rest) (fun d => if d =? c then k d else loop p body rest k n' d) c cs))
    end.

(** The same as [try]. The goals [rest] describe the continuation k, and serve only to make entries. *)
Fixpoint walk p r rest (k : onward) c cs missed : attempt :=
  if fits (c + least p + r) then
    match p with
    | Seq p q => walk p (least q + r) (Then q :: rest) (walk q r rest k) c cs missed
    | Alt p q => choice (entry_for (Alt p q) rest c)
        (either (walk p r rest k c cs missed) (walk q r rest k c cs))
    | Cond p t => walk p r rest (fun d cs => k d (cs ++ [(t, c, d)])) c cs missed
    | Arb | Breakx _ => extend p rest k (ends p c) c cs missed false
    | Bal => extend p rest k (ends p c) c cs true false
    | Arbno p => loop p (walk p r) rest k (S N) c cs missed
    | Once p =>
        match try subject quick p r (stop_if_fits subject quick r) c cs missed with
        | Found d cs => k d cs true
        | Failed missed => fail missed
        end
    | _ => match ends p c with d :: _ => k d cs missed | [] => fail (missed || is_miss subject p c) end
    end
  else fail missed.
(* ANCHOR_END: walk *)

(* ANCHOR: scan *)
(** One table serves all the starts. The starts before [next] would repeat the last failure.
    The start i is skipped only if [skips i]. *)
Variable skips : nat -> bool.

Fixpoint scan p starts next (T : table) : option (nat * alternative) :=
  match starts with
  | [] => None
  | i :: later =>
      if skips i && ((i <? next) || negb (promising subject p i)) then scan p later next T
      else match walk p 0 [] (fun d cs _ T => (Found d cs, T)) i [] false T with
           | (Found d cs, _) => Some (i, (d, cs))
           | (Failed missed, T') =>
               if futile missed then None else scan p later (S (last_alike subject p i)) T'
           end
  end.
(* ANCHOR_END: scan *)

End Memo.

(** ARBNO(ARBNO(LEN(1))) FAIL on eight bytes makes fewer choices if the table is consulted. *)
Example the_table_saves_work :
  let p := Seq (Arbno (Arbno (Len 1))) Fail in
  let choices consults :=
    length (snd (walk (repeat 7 8) false (fun _ => consults) p 0 [] (fun d cs _ T => (Found d cs, T)) 0 [] false [])) in
  (choices false, choices true) = (767, 33).
Proof. vm_compute. reflexivity. Qed.
