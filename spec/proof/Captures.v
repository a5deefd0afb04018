(** The alternatives of a pattern with their conditional assignments, and the match that they define. *)

From Coq Require Import List Bool PeanoNat Lia.
From Smal Require Import Patterns.
Import ListNotations.

(* ANCHOR: alternatives *)
(** A capture (t, a, b) is the assignment of the bytes from a to b to the target t.
    An alternative is an end, and the captures in the order in which they are to be assigned. *)
Definition capture := (nat * nat * nat)%type.
Definition alternative := (nat * list capture)%type.
Definition prepend (earlier : list capture) (x : alternative) : alternative := (fst x, earlier ++ snd x).

(** Each of xs in turn, continued by each alternative that [next] has at its end. *)
Definition followed (xs : list alternative) (next : nat -> list alternative) :=
  flat_map (fun x => map (prepend (snd x)) (next (fst x))) xs.

Fixpoint repetitions (step : nat -> list alternative) (n c : nat) : list alternative :=
  (c, []) :: match n with
             | 0 => []
             | S n' => followed (step c) (fun d => if d =? c then [(c, [])] else repetitions step n' d)
             end.

Section Captures.
Variable subject : list nat.
Notation N := (length subject).
Notation ends := (ends subject).

Fixpoint alternatives (p : pattern) (c : nat) : list alternative :=
  match p with
  | Cond p t => followed (alternatives p c) (fun d => [(d, [(t, c, d)])])
  | Seq p q => followed (alternatives p c) (alternatives q)
  | Alt p q => alternatives p c ++ alternatives q c
  | Arbno p => repetitions (alternatives p) (S N) c
  | Once p => firstn 1 (alternatives p c)
  | _ => map (fun d => (d, [])) (ends p c)
  end.

(** The match: the first of the starts that has an alternative, with its first alternative. *)
Definition the_match (p : pattern) (starts : list nat) : option (nat * alternative) :=
  first (fun i => option_map (pair i) (hd_error (alternatives p i))) starts.
(* ANCHOR_END: alternatives *)

Lemma ends_followed xs next : map fst (followed xs next) = flat_map (fun d => map fst (next d)) (map fst xs).
Proof. induction xs as [|x xs IH]; simpl; trivial. now rewrite map_app, map_map, <- IH. Qed.

(* ANCHOR: same_ends *)
Theorem captures_change_no_end : forall p c, map fst (alternatives p c) = ends p c.
(* ANCHOR_END: same_ends *)
Proof.
  induction p; intro c; cbn [alternatives]; try (rewrite map_map; apply map_id); cbn [Patterns.ends].
  - rewrite ends_followed, IHp1. now apply flat_map_agree.
  - now rewrite map_app, IHp1, IHp2.
  - generalize (S N). intro n. revert c. induction n as [|n IH]; intro c; simpl; f_equal.
    rewrite ends_followed, IHp. apply flat_map_agree. intros d _. now destruct (d =? c).
  - now rewrite <- firstn_map, IHp.
  - rewrite ends_followed, <- IHp. induction (alternatives p c); simpl in *; congruence.
Qed.

(** In the proofs, K c is the outcome of the rest of a match from the cursor c: its end and the captures that it adds.
    [after p K] is the outcome of p and then that rest. The lemmas below give it for each form of p. *)
Implicit Type K : nat -> option alternative.
Definition accept d : option alternative := Some (d, []).
Definition through K (xs : list alternative) := first (fun x => option_map (prepend (snd x)) (K (fst x))) xs.
Definition after p K c := through K (alternatives p c).
Definition otherwise (a b : option alternative) := match a with Some x => Some x | None => b end.

Lemma prepend_nil a : option_map (prepend []) a = a.
Proof. now destruct a as [[]|]. Qed.

Lemma prepend_app cs cs' a : option_map (prepend (cs ++ cs')) a = option_map (prepend cs) (option_map (prepend cs') a).
Proof. destruct a; simpl; trivial. unfold prepend. simpl. now rewrite app_assoc. Qed.

Lemma prepend_none cs a : option_map (prepend cs) a = None <-> a = None.
Proof. now destruct a. Qed.

Lemma through_one K d cs : through K [(d, cs)] = option_map (prepend cs) (K d).
Proof. unfold through. now rewrite first_one. Qed.

Lemma through_cons K d cs xs : through K ((d, cs) :: xs) = otherwise (option_map (prepend cs) (K d)) (through K xs).
Proof. reflexivity. Qed.

Lemma through_app K xs ys : through K (xs ++ ys) = otherwise (through K xs) (through K ys).
Proof. apply first_app. Qed.

Lemma through_prepend K cs xs : through K (map (prepend cs) xs) = option_map (prepend cs) (through K xs).
Proof. unfold through. induction xs as [|x xs IH]; simpl; trivial. rewrite prepend_app. now destruct (K (fst x)). Qed.

Lemma through_followed K xs next : through K (followed xs next) = through (fun d => through K (next d)) xs.
Proof.
  induction xs as [|x xs IH]; trivial. cbn [followed flat_map]. rewrite through_app, through_prepend.
  now setoid_rewrite IH.
Qed.

Lemma after_agree p K K' c : (forall d, In d (ends p c) -> K d = K' d) -> after p K c = after p K' c.
Proof.
  rewrite <- captures_change_no_end. unfold after, through.
  induction (alternatives p c) as [|x xs IH]; simpl; intro H; [|rewrite H, IH]; auto.
Qed.

(** Whether a match fails does not depend on the captures. *)
Lemma after_none p K c : after p K c = None <-> forall d, In d (ends p c) -> K d = None.
Proof.
  unfold after, through. rewrite first_none, <- captures_change_no_end. split.
  - intros H d (x & <- & Hx)%in_map_iff. eapply prepend_none, H, Hx.
  - intros H x Hx. apply prepend_none, H, in_map, Hx.
Qed.

Lemma after_accept p c : after p accept c = hd_error (alternatives p c).
Proof.
  unfold after, through. destruct (alternatives p c) as [|[d cs] xs]; trivial. cbv -[app]. now rewrite app_nil_r.
Qed.

Lemma after_primitive p K c :
  alternatives p c = map (fun d => (d, [])) (ends p c) -> after p K c = first K (ends p c).
Proof.
  unfold after, through. intros ->. induction (ends p c) as [|d ds IH]; simpl; trivial. now rewrite prepend_nil, IH.
Qed.

Lemma after_seq p q K c : after (Seq p q) K c = after p (after q K) c.
Proof. apply through_followed. Qed.

Lemma after_alt p q K c : after (Alt p q) K c = otherwise (after p K c) (after q K c).
Proof. apply through_app. Qed.

Definition capturing t c K d := option_map (prepend [(t, c, d)]) (K d).

Lemma after_cond p t K c : after (Cond p t) K c = after p (capturing t c K) c.
Proof.
  unfold after at 1. cbn [alternatives]. rewrite through_followed. apply after_agree. intros. apply through_one.
Qed.

Lemma after_once p K c :
  after (Once p) K c = match after p accept c with Some (d, cs) => option_map (prepend cs) (K d) | None => None end.
Proof.
  rewrite after_accept. unfold after. cbn [alternatives].
  destruct (alternatives p c) as [|[d cs] xs]; trivial. apply through_one.
Qed.

(** The outcome after a repetition of p that began at [start]. *)
Definition repeating p K start d := if d =? start then K d else after (Arbno p) K d.

Lemma through_repetitions p K n c : through K (repetitions (alternatives p) (S n) c) =
  otherwise (K c) (after p (fun d => if d =? c then K d else through K (repetitions (alternatives p) n d)) c).
Proof.
  cbn [repetitions]. rewrite through_cons, prepend_nil, through_followed. f_equal.
  apply after_agree. intros d _. destruct (Nat.eqb_spec d c) as [->|]; trivial. now rewrite through_one, prepend_nil.
Qed.

Lemma after_arbno p K c : c <= N -> after (Arbno p) K c = otherwise (K c) (after p (repeating p K c) c).
Proof.
  assert (Enough : forall n m c, c <= N -> N - c < n -> N - c < m ->
    through K (repetitions (alternatives p) n c) = through K (repetitions (alternatives p) m c)).
  { induction n as [|n IH]; intros [|m] a L Hn Hm; try lia. rewrite !through_repetitions. f_equal.
    apply after_agree. intros d H%ends_forward; trivial. destruct (Nat.eqb_spec d a); [|apply IH]; trivial; lia. }
  intro L. unfold after at 1. cbn [alternatives]. rewrite (Enough _ (S (S N))) by lia. apply through_repetitions.
Qed.

Lemma the_match_cons p i later : the_match p (i :: later) =
  match after p accept i with Some x => Some (i, x) | None => the_match p later end.
Proof. rewrite after_accept. unfold the_match. simpl. now destruct (alternatives p i). Qed.

Lemma no_match p starts : (forall i, In i starts -> after p accept i = None) -> the_match p starts = None.
Proof. intro H. apply first_none. intros i Hi. now rewrite <- after_accept, H. Qed.

End Captures.

(** (LEN(1) . T0 ARB . T1) . T2 RPOS(0): an inner capture comes before an outer one, and the shorter ARB leaves none. *)
Example captures_are_in_order :
  the_match [7; 8] (Seq (Cond (Seq (Cond (Len 1) 0) (Cond Arb 1)) 2) (Rpos 0)) [0]
  = Some (0, (2, [(0, 0, 1); (1, 1, 2); (2, 0, 2)])).
Proof. reflexivity. Qed.
