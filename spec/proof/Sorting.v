(** Sorting by a key. The engine's sort is unstable, so theorems are stated for every sort. *)

From Coq Require Import List Lia PeanoNat Permutation Sorted.
Import ListNotations.

(* ANCHOR: sorts *)
Definition sorter := forall A : Type, (A -> nat) -> list A -> list A.

Definition sorts (sort : sorter) := forall A (key : A -> nat) l,
  Permutation l (sort A key l) /\ StronglySorted (fun a b => key a <= key b) (sort A key l).
(* ANCHOR_END: sorts *)

Fixpoint insert {A} (key : A -> nat) a l :=
  match l with
  | b :: rest => if key a <=? key b then a :: l else b :: insert key a rest
  | [] => [a]
  end.

Definition insertion_sort : sorter := fun A key => fold_right (insert key) [].

Lemma insert_permutes {A} key (a : A) l : Permutation (a :: l) (insert key a l).
Proof.
  induction l as [|b l IH]; simpl; [reflexivity|]. destruct (_ <=? _); [reflexivity|].
  eapply perm_trans; [apply perm_swap|apply perm_skip, IH].
Qed.

(* ANCHOR: insertion *)
Theorem insertion_sort_sorts : sorts insertion_sort.
(* ANCHOR_END: insertion *)
Proof.
  intros A key l. unfold insertion_sort. induction l as [|a l [P S]]; simpl; [split; constructor|].
  split; [eapply perm_trans; [apply perm_skip, P|apply insert_permutes]|]. clear P.
  induction S as [|b rest S IH F]; simpl; [repeat constructor|].
  destruct (Nat.leb_spec (key a) (key b)); repeat constructor; auto.
  - eapply Forall_impl; [|exact F]. simpl. lia.
  - eapply Permutation_Forall; [apply insert_permutes|]. constructor; [lia|exact F].
Qed.

Lemma sorted_app {A} (R : A -> A -> Prop) front back : StronglySorted R (front ++ back) ->
  StronglySorted R front /\ StronglySorted R back /\ forall a b, In a front -> In b back -> R a b.
Proof.
  induction front as [|a front IH]; simpl; intros S; [repeat split; [constructor|exact S|tauto]|].
  apply StronglySorted_inv in S as [S F]. apply Forall_app in F as [F B].
  destruct (IH S) as (? & ? & ?). repeat split; [constructor; assumption|assumption|].
  rewrite Forall_forall in B. intros a' b [<-|?]; auto.
Qed.

Lemma sorted_impl {A} (R R' : A -> A -> Prop) l :
  (forall a b, In a l -> In b l -> R a b -> R' a b) -> StronglySorted R l -> StronglySorted R' l.
Proof.
  intros H S. induction S as [|a l S IH F]; constructor; simpl in H; [auto|].
  rewrite Forall_forall in *. auto.
Qed.
