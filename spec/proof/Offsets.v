(** Occurrences of a string, by their offsets in the subject. *)

From Coq Require Import List Lia.
From Smal Require Import Search.
Import ListNotations.

Section Lists.
Context {A : Type}.
Implicit Types l : list A.

Lemma skipn_add i j : forall l, skipn (i + j) l = skipn j (skipn i l).
Proof. induction i; intros [|a l]; simpl; auto using skipn_nil, eq_sym. Qed.

Lemma nth_error_skipn i k : forall l, nth_error (skipn i l) k = nth_error l (i + k).
Proof. induction i; intros [|a l]; simpl; auto. destruct k; reflexivity. Qed.

Lemma prefix_by_index d : forall l,
  (forall k, k < length d -> nth_error l k = nth_error d k) -> l = d ++ skipn (length d) l.
Proof.
  induction d as [|a d IH]; intros l H; [reflexivity|].
  pose proof (H 0 (PeanoNat.Nat.lt_0_succ _)) as Head. destruct l; [discriminate|].
  injection Head as ->. simpl. f_equal. apply IH. intros k K. apply (H (S k)). simpl. lia.
Qed.

End Lists.

Section Offsets.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}) (subject : list symbol).
Implicit Types d u rest : list symbol.

Definition occurs d i :=
  i + length d <= length subject /\ skipn i subject = d ++ skipn (i + length d) subject.

Definition first_occurrence d from i :=
  from <= i /\ occurs d i /\ forall j, from <= j -> occurs d j -> i <= j.

Definition no_occurrence d from := forall j, from <= j -> ~ occurs d j.

Lemma occurs_prefix i d rest : i <= length subject -> skipn i subject = d ++ rest ->
  occurs d i /\ rest = skipn (i + length d) subject.
Proof.
  intros I E. assert (R : rest = skipn (i + length d) subject).
  { rewrite skipn_add, E, skipn_app, skipn_all, PeanoNat.Nat.sub_diag. reflexivity. }
  repeat split; [|congruence..].
  apply (f_equal (@length _)) in E. rewrite skipn_length, app_length in E. lia.
Qed.

Lemma between i j : i <= j <= length subject ->
  exists u, skipn i subject = u ++ skipn j subject /\ i + length u = j.
Proof.
  intros H. exists (firstn (j - i) (skipn i subject)). split.
  - replace j with (i + (j - i)) at 2 by lia. rewrite skipn_add, firstn_skipn. reflexivity.
  - rewrite firstn_length_le; [|rewrite skipn_length]; lia.
Qed.

Lemma occurs_index d i : occurs d i ->
  forall k, k < length d -> nth_error subject (i + k) = nth_error d k.
Proof. intros [_ E] k K. rewrite <- nth_error_skipn, E. apply nth_error_app1, K. Qed.

Lemma occurs_by_index d i : i <= length subject ->
  (forall k, k < length d -> nth_error subject (i + k) = nth_error d k) -> occurs d i.
Proof.
  intros I H. eapply occurs_prefix; [exact I|]. apply prefix_by_index.
  intros k K. rewrite nth_error_skipn. auto.
Qed.

Lemma strip_occurs d i : i <= length subject ->
  if strip same d (skipn i subject) then occurs d i else ~ occurs d i.
Proof.
  intros I. destruct (strip _ _ _) eqn:E.
  - apply strip_sound in E. apply (occurs_prefix _ _ _ I E).
  - intros [_ O]. rewrite O, strip_complete in E. discriminate.
Qed.

Lemma seek_occurs d from : from <= length subject ->
  match seek (strip same d) (skipn from subject) with
  | Some (u, _) => first_occurrence d from (from + length u)
  | None => no_occurrence d from
  end.
Proof.
  intros From.
  assert (First : forall j, from <= j -> occurs d j -> exists u rest,
    seek (strip same d) (skipn from subject) = Some (u, rest) /\ from + length u <= j).
  { intros j J [End O]. destruct (between from j) as (u' & -> & U); [lia|]. rewrite O.
    destruct (seek_first _ _ _ (strip_complete same d (skipn (j + length d) subject)) u')
      as (u & gap & rest & -> & -> & _).
    exists u, rest. rewrite app_length in U. split; [reflexivity|lia]. }
  destruct (seek _ _) as [[u rest]|] eqn:E.
  - apply seek_sound in E as (s & E & D). apply strip_sound in D.
    apply occurs_prefix in E as [[U _] ->]; [|exact From].
    split; [lia|]. split; [apply (occurs_prefix _ _ _ U D)|].
    intros j J O. destruct (First j J O) as (? & ? & [= <- _] & Le). exact Le.
  - intros j J O. destruct (First j J O) as (? & ? & [=] & _).
Qed.

End Offsets.
