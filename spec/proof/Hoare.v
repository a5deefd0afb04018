(** A Hoare logic for the computations of Steps.v, with a clock that counts their steps. *)

From Coq Require Import List Lia PeanoNat.
From Smal Require Import Steps Offsets.

(** Begun at the time t, c neither panics nor runs out of fuel. If it returns, the value and
    the time satisfy [returned]. If it fails, the time satisfies [failed]. *)
Definition ensures {A} (c : computation A) t (returned : A -> nat -> Prop) (failed : nat -> Prop) :=
  match result c with
  | Return value => returned value (t + steps c)
  | Fail => failed (t + steps c)
  | _ => False
  end.

Section Rules.
Context {A : Type} (t : nat) (Q : A -> nat -> Prop) (F : nat -> Prop).

Lemma ret_rule value : Q value t -> ensures (ret value) t Q F.
Proof. unfold ensures. cbn. rewrite Nat.add_0_r. auto. Qed.

Lemma perform_rule kind i n (o : outcome A) :
  match o with Return value => Q value (t + S n) | Fail => F (t + S n) | _ => False end ->
  ensures (perform kind i n o) t Q F.
Proof. unfold ensures. cbn. rewrite Nat.add_0_r. auto. Qed.

Lemma bind_rule {B} (c : computation B) next :
  ensures c t (fun value t' => ensures (next value) t' Q F) F -> ensures (bind c next) t Q F.
Proof.
  unfold ensures, bind, steps. destruct (result c); simpl; auto.
  rewrite map_app, list_sum_app, Nat.add_assoc. auto.
Qed.

Lemma consequence c (Q' : A -> nat -> Prop) (F' : nat -> Prop) : ensures c t Q' F' ->
  (forall value t', Q' value t' -> Q value t') -> (forall t', F' t' -> F t') -> ensures c t Q F.
Proof. unfold ensures. destruct (result c); auto. Qed.

Lemma index_rule items i item :
  nth_error items i = Some item -> Q item t -> ensures (index items i) t Q F.
Proof. unfold index. intros ->. apply ret_rule. Qed.

End Rules.

Lemma subtract_rule a b t (Q : nat -> nat -> Prop) F :
  b <= a -> (forall n, a = b + n -> Q n t) -> ensures (subtract a b) t Q F.
Proof.
  intros Le H. unfold subtract. rewrite (proj2 (Nat.leb_le _ _) Le). apply ret_rule, H. lia.
Qed.

Section Operations.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}) (subject : list symbol).
Context (t : nat) (F : nat -> Prop).

Lemma within_rule {A} i (c : computation A) Q :
  i <= length subject -> ensures c t Q F -> ensures (within subject i c) t Q F.
Proof. intros Le. unfold within. rewrite (proj2 (Nat.leb_le _ _) Le). auto. Qed.

Lemma find_rule d from (Q : nat -> nat -> Prop) : from <= length subject ->
  (forall i t', first_occurrence subject d from i -> t' + from = t + 1 + i + length d -> Q i t') ->
  (forall t', no_occurrence subject d from ->
     t' + from = t + 1 + length subject + length d -> F t') ->
  ensures (find same subject d from) t Q F.
Proof.
  intros From Found Absent. apply within_rule; [exact From|].
  pose proof (seek_occurs same subject d from From) as H.
  destruct (Search.seek _ _) as [[u rest]|]; apply perform_rule;
    [apply Found|apply Absent]; auto; lia.
Qed.

Lemma starts_with_rule d i (Q : bool -> nat -> Prop) : i <= length subject ->
  (occurs subject d i -> Q true (t + S (length d))) ->
  (~ occurs subject d i -> Q false (t + S (length d))) ->
  ensures (starts_with same subject d i) t Q F.
Proof.
  intros I Yes No. apply within_rule, perform_rule; [exact I|].
  pose proof (strip_occurs same subject d i I). destruct (Search.strip _ _ _); auto.
Qed.

Lemma skip_rule from n (Q : nat -> nat -> Prop) : from <= length subject ->
  (from + n <= length subject -> Q (from + n) (t + S n)) ->
  (forall left, from + left = length subject -> left < n -> F (t + S left)) ->
  ensures (skip subject from n) t Q F.
Proof.
  intros From Fits Beyond. apply within_rule; [exact From|].
  destruct (Nat.leb_spec (from + n) (length subject)); apply perform_rule; [auto|].
  apply Beyond; lia.
Qed.

Lemma count_rule from to (Q : nat -> nat -> Prop) : from <= to <= length subject ->
  (forall n, to = from + n -> Q n (t + S n)) -> ensures (count subject from to) t Q F.
Proof.
  intros [Le To] H. apply within_rule, bind_rule, subtract_rule; [exact To|exact Le|].
  intros n N. apply perform_rule. auto.
Qed.

End Operations.
