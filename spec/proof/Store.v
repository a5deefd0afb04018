(** SMAL's store (Chovanec et al. 1973, 3.4.1), and what compress must keep of it. *)

From Coq Require Import List Lia PeanoNat.
From Coq Require Export Init.Byte.
Import ListNotations.

(* ANCHOR: store *)
Record section := At { position : nat; size : nat }.
Definition stop x := position x + size x.
Definition inside cell x := position x <= cell < stop x.
Definition lower distance x := At (position x - distance) (size x).

Record store := Store {
  area : list byte;          (* The constants, and then the work area. *)
  base : nat;                (* Where the work area begins. *)
  items : list section;      (* One for each variable, constant and register. *)
  free_table : list section }.

Definition slice (bytes : list byte) x := firstn (size x) (skipn (position x) bytes).
Definition byte_at s cell := nth cell (area s) x00.
Definition item s v := nth v (items s) (At 0 0).
Definition value s v := slice (area s) (item s v).
(* ANCHOR_END: store *)

(* ANCHOR: keeps *)
(** Byte m of the value of v lies in the same cell as byte n of the value of w. *)
Definition shared s v m w n :=
  m < size (item s v) /\ n < size (item s w) /\ position (item s v) + m = position (item s w) + n.

Record keeps (s s' : store) : Prop := {
  same_values : forall v, value s' v = value s v;
  same_sharing : forall v m w n, shared s' v m w n <-> shared s v m w n;
  same_sizes : map size (items s') = map size (items s);
  same_base : base s' = base s;
  same_constants : forall cell, cell < base s -> byte_at s' cell = byte_at s cell;
  no_larger : length (area s') <= length (area s) }.
(* ANCHOR_END: keeps *)

Lemma nth_firstn {A} (d : A) : forall l n i, i < n -> nth i (firstn n l) d = nth i l d.
Proof. induction l; intros [|n] [|i] H; simpl; auto with arith; inversion H. Qed.

Lemma nth_skipn {A} (d : A) : forall n l i, nth i (skipn n l) d = nth (n + i) l d.
Proof. induction n; intros [|a l] i; simpl; auto. destruct i; reflexivity. Qed.

Lemma slice_length bytes x : stop x <= length bytes -> length (slice bytes x) = size x.
Proof. unfold slice, stop. intros. apply firstn_length_le. rewrite skipn_length. lia. Qed.

Lemma nth_slice bytes x m : m < size x -> nth m (slice bytes x) x00 = nth (position x + m) bytes x00.
Proof. intros. unfold slice. rewrite nth_firstn by assumption. apply nth_skipn. Qed.

(** A number that is no variable's has the item [At 0 0]. *)
Lemma every_item (P : section -> Prop) s :
  P (At 0 0) -> (forall x, In x (items s) -> P x) -> forall v, P (item s v).
Proof. intros Z H v. unfold item. destruct (nth_in_or_default v (items s) (At 0 0)) as [I| ->]; auto. Qed.

Lemma nth_map_items (f : section -> section) l v :
  f (At 0 0) = At 0 0 -> nth v (map f l) (At 0 0) = f (nth v l (At 0 0)).
Proof. intros E. rewrite <- E at 1. apply map_nth. Qed.

Lemma keeps_refl s : keeps s s.
Proof. split; reflexivity. Qed.

Lemma keeps_trans a b c : keeps a b -> keeps b c -> keeps a c.
Proof.
  intros [V S Z B C L] [V' S' Z' B' C' L']. split; try congruence; [| |lia].
  - intros. exact (iff_trans (S' _ _ _ _) (S _ _ _ _)).
  - intros. rewrite C' by lia. auto.
Qed.

(** [keeps], from facts about single cells. *)
Lemma keeps_by_cells s s' :
  map size (items s') = map size (items s) -> base s' = base s ->
  length (area s') <= length (area s) ->
  (forall cell, cell < base s -> byte_at s' cell = byte_at s cell) ->
  (forall v, stop (item s v) <= length (area s)) ->
  (forall v, stop (item s' v) <= length (area s')) ->
  (forall v m, m < size (item s v) ->
    byte_at s' (position (item s' v) + m) = byte_at s (position (item s v) + m)) ->
  (forall v m w n, m < size (item s v) -> n < size (item s w) ->
    position (item s' v) + m = position (item s' w) + n <->
    position (item s v) + m = position (item s w) + n) ->
  keeps s s'.
Proof.
  intros Sizes B L C Fits Fits' Bytes Cells.
  assert (Z : forall v, size (item s' v) = size (item s v)).
  { intros v. unfold item. rewrite <- !(map_nth size), Sizes. reflexivity. }
  split; auto.
  - intros v. unfold value. apply nth_ext with x00 x00; rewrite !slice_length by auto; [apply Z|].
    intros m M. rewrite !nth_slice by congruence. apply Bytes. congruence.
  - intros v m w n. unfold shared. rewrite !Z. specialize (Cells v m w n). tauto.
Qed.
