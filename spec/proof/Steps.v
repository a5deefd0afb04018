(** The cost model: computations that log their operations, and the cost of each operation.

    This file has definitions only. Offsets and lengths count symbols. *)

From Coq Require Import List PeanoNat.
From Smal Require Import Search.
Import ListNotations.

(* ANCHOR: computation *)
(** [Fail] is Rust's [None]. [Panic] is an index out of range or a negative difference. *)
Inductive outcome A := Return (value : A) | Fail | Panic | OutOfFuel.

Inductive kind := Find | Compare | Skip | Count | Prepare | Border | Turn.
Record operation := Operation { kind_of : kind; offset : nat; cost : nat }.

Record computation A := Computation { result : outcome A; log : list operation }.
(* ANCHOR_END: computation *)

Arguments Return {A}.
Arguments Fail {A}.
Arguments Panic {A}.
Arguments OutOfFuel {A}.
Arguments Computation {A}.
Arguments result {A}.
Arguments log {A}.

(* ANCHOR: steps *)
Definition steps {A} (c : computation A) : nat := list_sum (map cost (log c)).

(** An operation takes one step, and one more for each symbol that it may read. *)
Definition perform {A} kind offset symbols (o : outcome A) :=
  Computation o [Operation kind offset (1 + symbols)].
(* ANCHOR_END: steps *)

Definition halt {A} (o : outcome A) := Computation o [].
Definition ret {A} (value : A) := halt (Return value).

Definition bind {A B} (c : computation A) (next : A -> computation B) : computation B :=
  match result c with
  | Return value => let c' := next value in Computation (result c') (log c ++ log c')
  | Fail => Computation Fail (log c)
  | Panic => Computation Panic (log c)
  | OutOfFuel => Computation OutOfFuel (log c)
  end.

Notation "'let*' x := c 'in' next" := (bind c (fun x => next))
  (at level 200, x pattern, c at level 200, next at level 200).

Definition subtract (a b : nat) := if b <=? a then ret (a - b) else halt Panic.

Definition index {A} (items : list A) (i : nat) :=
  match nth_error items i with Some item => ret item | None => halt Panic end.

Section Operations.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}) (subject : list symbol).

(* ANCHOR: operations *)
Definition within {A} (i : nat) (c : computation A) :=
  if i <=? length subject then c else halt Panic.

(** The first occurrence of d at or after [from]. *)
Definition find (d : list symbol) (from : nat) := within from
  match Search.seek (strip same d) (skipn from subject) with
  | Some (passed, _) =>
      perform Find from (length passed + length d) (Return (from + length passed))
  | None => perform Find from (length subject - from + length d) Fail
  end.

Definition starts_with (d : list symbol) (from : nat) := within from
  (perform Compare from (length d)
     (Return (if strip same d (skipn from subject) then true else false))).

(** The offset n symbols after [from]. In UTF-8 that takes a pass over them. *)
Definition skip (from n : nat) := within from
  (if from + n <=? length subject then perform Skip from n (Return (from + n))
   else perform Skip from (length subject - from) Fail).

(** The number of symbols between two offsets, which takes a pass too. *)
Definition count (from to : nat) := within to
  (let* n := subtract to from in perform Count from n (Return n)).
(* ANCHOR_END: operations *)

End Operations.
