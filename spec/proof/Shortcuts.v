(** Two kinds of start that need no try: those that the pattern's form rules out, and those that repeat a failure. *)

From Coq Require Import List Bool PeanoNat Lia.
From Smal Require Import Patterns Captures.
Import ListNotations.

(** Whether an alternative that is not null may begin with a byte. *)
Fixpoint may_begin (p : pattern) (byte : nat) : bool :=
  match p with
  | Lit s => member (firstn 1 s) byte
  | Any B | Span B => member B byte
  | Notany B => negb (member B byte)
  | Seq p q => may_begin p byte || (least p =? 0) && may_begin q byte
  | Alt p q => may_begin p byte || may_begin q byte
  | Arbno p | Once p | Cond p _ => may_begin p byte
  | Pos _ | Rpos _ | Fail => false
  | _ => true
  end.

Section Shortcuts.
Variable subject : list nat.
Notation N := (length subject).
Notation ends := (ends subject).

Lemma skipn_head : forall c (s : list nat) b t, skipn c s = b :: t -> nth c s 0 = b.
Proof. induction c; intros [|a s] b t H; simpl in *; try congruence. eauto. Qed.

Lemma first_byte p : forall c d, c <= N -> In d (ends p c) -> c < d -> may_begin p (nth c subject 0) = true.
Proof.
  induction p; intros c d L H Moves; cbn [Patterns.ends may_begin] in *; trivial;
    try (apply in_only_if in H as [H ->]; try lia; try (apply andb_prop in H; tauto)).
  - destruct s as [|a s]; simpl in *; [lia|]. destruct (skipn c subject) eqn:E; [discriminate|].
    apply skipn_head in E as ->. apply andb_prop in H as [H _]. now rewrite Nat.eqb_sym, H.
  - apply in_flat_map in H as (e & H1 & H2). pose proof (an_alternative_has_the_least_length _ _ _ _ L H1).
    destruct (Nat.eq_dec e c) as [->|]; [|rewrite (IHp1 c e); trivial; lia].
    replace (least p1) with 0 by lia. rewrite (IHp2 c d); trivial. apply orb_true_r.
  - apply orb_true_iff. apply in_app_or in H as [H|H]; eauto.
  - unfold positions in Moves. destruct (N - c) eqn:E; simpl in Moves; [lia|].
    unfold outside at 1, inside in Moves. destruct (member B _); simpl in Moves; [trivial|lia].
  - destruct H as [|H]; [lia|]. apply in_flat_map in H as (e & H1 & H2).
    pose proof (ends_forward _ _ _ _ L H1). destruct (Nat.eqb_spec e c); [destruct H2 as [|[]]|apply (IHp c e)]; trivial; lia.
  - apply in_firstn_1 in H. eauto.
  - destruct H.
  - eauto.
Qed.

(* ANCHOR: skip *)
Definition promising p i :=
  (i + least p <=? N) && ((least p =? 0) || may_begin p (nth i subject 0)).
(* ANCHOR_END: skip *)

Lemma not_promising p i K : i <= N -> promising p i = false -> after subject p K i = None.
Proof.
  intros L P. apply after_none. intros d H.
  pose proof (an_alternative_has_the_least_length _ _ _ _ L H). unfold promising in P.
  rewrite (proj2 (Nat.leb_le _ _)) in P by lia. apply orb_false_elim in P as [Null P]. apply Nat.eqb_neq in Null.
  rewrite (first_byte p i d) in P; trivial; [discriminate|lia].
Qed.

(* ANCHOR: skipping *)
Theorem skipping_starts_keeps_the_match : forall p starts, Forall (fun i => i <= N) starts ->
  the_match subject p (filter (promising p) starts) = the_match subject p starts.
(* ANCHOR_END: skipping *)
Proof.
  intro p. induction 1 as [|i starts L _ IH]; trivial. cbn [filter].
  destruct (promising p i) eqn:P; rewrite !the_match_cons, IH; [|rewrite not_promising]; trivial.
Qed.

(* ANCHOR: alike *)
Fixpoint last_alike p i :=
  match p with
  | Seq p _ | Cond p _ => last_alike p i
  | Span B => hd N (positions subject (outside subject B) i)
  | Break B => hd N (positions subject (inside subject B) i)
  | Tab _ | Rtab _ => N
  | _ => i
  end.

Theorem a_start_that_is_alike_has_no_other_end : forall p i j,
  i <= j <= last_alike p i -> incl (ends p j) (ends p i).
(* ANCHOR_END: alike *)
Proof.
  assert (Same : forall test i j, i <= j <= hd N (positions subject test i) ->
    positions subject test j = positions subject test i).
  { intros test i j [L Run]. induction L as [|j L IH]; trivial. rewrite <- IH in * by lia. unfold positions in *.
    replace (N - S j) with (pred (N - j)) by lia. destruct (N - j); simpl in *; trivial.
    destruct (test j); simpl in *; [lia|trivial]. }
  induction p; intros i j L; cbn [last_alike] in L; try (replace j with i by lia; apply incl_refl);
    cbn [Patterns.ends]; auto; try rewrite (Same _ i j L); intros d H; trivial.
  - apply in_flat_map in H as (e & H1 & H2). apply in_flat_map. exists e. split; trivial. now apply (IHp1 i j).
  - rewrite in_only_if, andb_true_iff, !Nat.leb_le in *. lia.
  - rewrite in_only_if, Nat.leb_le in *. lia.
  - rewrite in_only_if, Nat.ltb_lt in *. lia.
Qed.

End Shortcuts.
