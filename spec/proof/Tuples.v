(** What a match is: SMAL 1973, section 2.4.1, and SNOBOL I 1967, section 5.1.3.

    We depart from the print in one point: the fixed lengths restrict the tuples before the least
    one is taken. That is the reading least-tuple in spec/src/smal/readings.md.

    This file has definitions only. It is all that a reader must trust, with the statements
    of the theorems at the end of Least.v. *)

From Coq Require Import List.
Import ListNotations.

Section Tuples.
Context {symbol : Type}.
Notation string := (list symbol).

(* ANCHOR: pattern *)
Record simple_pattern := Simple {
  left_delimiter : string;
  right_delimiter : string;
  fixed_length : option nat
}.

(** (U₁, T₁), …, (Uₙ, Tₙ) *)
Definition tuple := list (string * string).
(* ANCHOR_END: pattern *)

(* ANCHOR: solution *)
(** U₁ L₁ T₁ R₁ … Uₙ Lₙ Tₙ Rₙ *)
Fixpoint weave (pattern : list simple_pattern) (x : tuple) : string :=
  match pattern, x with
  | p :: pattern', (u, t) :: x' =>
      u ++ left_delimiter p ++ t ++ right_delimiter p ++ weave pattern' x'
  | _, _ => []
  end.

Definition has_length (p : simple_pattern) (t : string) : Prop :=
  forall n, fixed_length p = Some n -> length t = n.

(** One pair for each simple pattern, each fixed length met, and equation (2). *)
Definition solution (pattern : list simple_pattern) (subject : string) (x : tuple) : Prop :=
  Forall2 (fun p ut => has_length p (snd ut)) pattern x /\
  exists rest, subject = weave pattern x ++ rest.
(* ANCHOR_END: solution *)

(* ANCHOR: order *)
Definition lengths (x : tuple) : list nat :=
  flat_map (fun ut => [length (fst ut); length (snd ut)]) x.

(** At the first place where the lengths differ, that of x is the smaller. *)
Definition shorter (x y : tuple) : Prop :=
  exists same a b after_a after_b,
    lengths x = same ++ a :: after_a /\ lengths y = same ++ b :: after_b /\ a < b.

Definition least (pattern : list simple_pattern) (subject : string) (x : tuple) : Prop :=
  solution pattern subject x /\
  forall y, solution pattern subject y -> x = y \/ shorter x y.
(* ANCHOR_END: order *)

End Tuples.
