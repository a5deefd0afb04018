(** The algorithm of Morris and Pratt finds the least period, in two steps for each symbol. *)

From Coq Require Import List Lia PeanoNat.
From Smal Require Import Steps Slide Hoare.
Import ListNotations.

Section Period.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}) (d : list symbol).

Definition is_period p := 0 < p /\ forall k, p + k < length d -> nth_error d k = nth_error d (p + k).

Definition least_period p := is_period p /\ p <= length d /\ forall q, is_period q -> p <= q.

(** The first n symbols of d begin and end with the same b symbols. *)
Definition border n b := b < n /\ forall k, k < b -> nth_error d k = nth_error d (n - b + k).

Definition longest_border n b := border n b /\ forall b', border n b' -> b' <= b.

Definition table (borders : list nat) := forall i, i < length borders ->
  exists b, nth_error borders i = Some b /\ longest_border (S i) b.

Lemma border_zero n : border (S n) 0.
Proof. split; lia. Qed.

Lemma border_succ n b : border (S n) (S b) <-> border n b /\ nth_error d b = nth_error d n.
Proof.
  unfold border. simpl (S n - S b). split.
  - intros [Lt H]. repeat split; [lia|auto|]. rewrite H by lia. f_equal. lia.
  - intros [[Lt H] E]. split; [lia|]. intros k K.
    destruct (Nat.eq_dec k b) as [->|]; [rewrite E; f_equal|apply H]; lia.
Qed.

(** The shorter borders of a string are the borders of one of its borders. *)
Lemma border_of_border n b c : border n b -> c < b -> border n c <-> border b c.
Proof.
  intros [Lt B] C.
  assert (E : forall k, k < c -> nth_error d (b - c + k) = nth_error d (n - c + k)).
  { intros k K. rewrite B by lia. f_equal. lia. }
  split; intros [_ H]; (split; [lia|]); intros k K; rewrite (H k K), (E k K); reflexivity.
Qed.

(** Each step but the last shortens the border, and the last lengthens it by one at most. *)
Lemma next_border_spec borders a n F :
  table borders -> length borders = n -> nth_error d n = Some a ->
  forall fuel b t, b < fuel -> border n b -> (forall c, border (S n) (S c) -> c <= b) ->
  ensures (next_border same fuel d borders a b) t
    (fun b' t' => longest_border (S n) b' /\ t' + b' <= t + b + 2) F.
Proof.
  intros Table N A. assert (Inside : n < length d) by (apply nth_error_Some; congruence).
  induction fuel as [|fuel IH]; intros b t Fuel B Longest; [lia|]. cbn [next_border].
  pose proof (proj1 B) as Lt.
  destruct (nth_error d b) as [a'|] eqn:A'; [|apply nth_error_None in A'; lia].
  apply bind_rule, perform_rule, bind_rule, (index_rule _ _ _ _ _ _ A').
  destruct (same a' a) as [->|Differ].
  { apply ret_rule. rewrite (Nat.add_1_r b). split; [split|lia].
    - apply border_succ. split; congruence.
    - intros [|c] C; [|apply Longest in C]; lia. }
  assert (Shorter : forall c, border (S n) (S c) -> c < b).
  { intros c C. pose proof (Longest c C). apply border_succ in C as [_ C].
    assert (c <> b) by congruence. lia. }
  destruct (Nat.eqb_spec b 0) as [->|Positive].
  { apply ret_rule. split; [split; [apply border_zero|]|lia].
    intros [|c] C; [|apply Shorter in C]; lia. }
  destruct (Table (b - 1)) as (b' & Entry & L); [lia|].
  replace (S (b - 1)) with b in L by lia. destruct L as [B' Max]. pose proof (proj1 B') as Lt'.
  apply bind_rule, (index_rule _ _ _ _ _ _ Entry).
  eapply consequence; [apply IH| |exact (fun _ H => H)].
  - lia.
  - apply (border_of_border n b); assumption.
  - intros c C. apply Max, (border_of_border n b); [auto..|apply border_succ, C].
  - intros c t' [L T]. split; [exact L|lia].
Qed.

Lemma last_border_spec F unread : forall read borders b t,
  d = read ++ unread -> length borders = length read -> table borders ->
  longest_border (length read) b ->
  ensures (last_border same d unread borders b) t
    (fun b' t' => longest_border (length d) b' /\ t' <= t + b + 2 * length unread) F.
Proof.
  induction unread as [|a unread IH]; intros read borders b t D N Table L; cbn [last_border].
  { apply ret_rule. rewrite app_nil_r in D. subst read. split; [exact L|lia]. }
  assert (A : nth_error d (length read) = Some a).
  { rewrite D, nth_error_app2, Nat.sub_diag; auto. }
  destruct L as [B Max]. apply bind_rule.
  eapply consequence; [apply (next_border_spec _ _ _ F Table N A)| |auto].
  - destruct B. rewrite D, app_length. lia.
  - exact B.
  - intros c C. apply Max, border_succ, C.
  - intros b' t' [L T]. eapply consequence; [apply (IH (read ++ [a]))| |auto].
    + rewrite <- app_assoc. exact D.
    + rewrite !app_length, N. reflexivity.
    + intros i I. rewrite app_length in I. simpl in I.
      destruct (Nat.eq_dec i (length borders)) as [->|].
      * exists b'. rewrite nth_error_app2, Nat.sub_diag, N; auto.
      * rewrite nth_error_app1 by lia. apply Table. lia.
    + rewrite app_length, Nat.add_1_r. exact L.
    + intros c t'' [L' T']. split; [exact L'|simpl length; lia].
Qed.

Lemma longest_border_period b p : longest_border (length d) b -> length d = b + p -> least_period p.
Proof.
  intros [[Lt B] Max] P. repeat split; [lia| |lia|].
  - intros k K. rewrite B by lia. f_equal. lia.
  - intros q [Positive Q]. enough (length d - q <= b) by lia.
    apply Max. split; [lia|]. intros k K. rewrite Q by lia. f_equal. lia.
Qed.

Lemma period_spec t F : d <> [] ->
  ensures (period same d) t (fun p t' => least_period p /\ t' <= t + 2 * length d) F.
Proof.
  intros Filled. assert (exists a, d = [a] ++ tl d) as [a D].
  { destruct d as [|a rest]; [congruence|]. exists a. reflexivity. }
  assert (L : longest_border 1 0) by (split; [apply border_zero|intros b [B _]; lia]).
  apply bind_rule. eapply consequence; [apply (last_border_spec F _ [a]); auto| |auto].
  - intros [|i] I; [exists 0; auto|simpl in I; lia].
  - intros b t' [B T]. apply subtract_rule; [destruct B as [[B _] _]; lia|]. intros p P.
    split; [apply (longest_border_period b p B P)|].
    apply (f_equal (@length _)) in D. simpl in D. lia.
Qed.

End Period.
