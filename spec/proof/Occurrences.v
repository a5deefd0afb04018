(** A stream of occurrences gives the next one, in four steps for each symbol that it passes. *)

From Coq Require Import List Lia PeanoNat.
From Smal Require Import Steps Slide Offsets Hoare Period.
Import ListNotations.

Section Occurrences.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}).
Context (continuation_bytes : symbol -> nat) (subject d : list symbol).
Notation occurs := (occurs subject).
Notation first_occurrence := (first_occurrence subject d).
Notation no_occurrence := (no_occurrence subject d).
Notation one_period_more p := (skipn (length d - p) d).

Lemma at_least_a_period_apart p i j :
  least_period d p -> occurs d i -> occurs d j -> i < j -> i + p <= j.
Proof.
  intros (_ & _ & Least) I J Lt. enough (p <= j - i) by lia. apply Least. split; [lia|].
  intros k K. rewrite <- (occurs_index _ _ _ J k), <- (occurs_index _ _ _ I) by lia. f_equal. lia.
Qed.

Lemma one_period_on p i :
  least_period d p -> occurs d i -> occurs (one_period_more p) (i + length d) -> occurs d (i + p).
Proof.
  intros ([_ P] & Le & _) I More. apply occurs_by_index; [destruct I; lia|]. intros k K.
  destruct (Nat.lt_ge_cases (p + k) (length d)) as [Old|New].
  - rewrite (P k Old), <- (occurs_index _ _ _ I _ Old), Nat.add_assoc. reflexivity.
  - replace (i + p + k) with (i + length d + (p + k - length d)) by lia.
    rewrite (occurs_index _ _ _ More), nth_error_skipn; [f_equal|rewrite skipn_length]; lia.
Qed.

(** If two occurrences overlapped by a period, the second would continue that period. *)
Lemma more_than_half_apart p i j :
  least_period d p -> occurs d i -> ~ occurs (one_period_more p) (i + length d) ->
  occurs d j -> i < j -> i + length d < j + p.
Proof.
  intros Least I Broken J Lt. pose proof (at_least_a_period_apart p i j Least I J Lt) as Apart.
  destruct Least as ([_ P] & Le & _). apply Nat.nle_gt. intros Overlap. apply Broken.
  apply occurs_by_index; [apply I|]. rewrite skipn_length. intros k K.
  destruct (Nat.le_exists_sub (j + p) (i + length d) Overlap) as (n & N & _).
  replace (i + length d + k) with (j + (p + (n + k))) by lia.
  rewrite nth_error_skipn, (occurs_index _ _ _ J), <- P by lia.
  rewrite <- (occurs_index _ _ _ J), <- (occurs_index _ _ _ I) by lia. f_equal. lia.
Qed.

Lemma first_from_loop_spec p from : least_period d p -> from <= length subject ->
  forall fuel last t, length subject < last + fuel -> occurs d last ->
  (forall j, from <= j -> occurs d j -> last <= j) ->
  ensures (first_from_loop same subject fuel d p (Some last) from) t
    (fun i t' => first_occurrence from i /\ t' + 4 * last <= t + 4 * i)
    (fun t' => no_occurrence from /\ t' + 4 * last <= t + 4 * length subject).
Proof.
  intros Least From. pose proof Least as ([Positive _] & Le & _).
  assert (P : length (one_period_more p) = p) by (rewrite skipn_length; lia).
  induction fuel as [|fuel IH]; intros last t Fuel Last First; pose proof (proj1 Last) as End; [lia|].
  cbn [first_from_loop]. destruct (Nat.leb_spec from last) as [Reached|Behind].
  { apply ret_rule. split; [split|]; auto. }
  apply bind_rule, starts_with_rule; [exact End|rewrite P..].
  - intros More. eapply consequence; [apply IH|..].
    + lia.
    + apply one_period_on; assumption.
    + intros j J O. apply at_least_a_period_apart; auto. lia.
    + intros i t' [I T]. split; [exact I|lia].
    + intros t' [No T]. split; [exact No|lia].
  - intros Broken. apply bind_rule, find_rule; [exact From| |intros t' No T; split; [exact No|lia]].
    intros next t1 (Later & Next & Min) T1. assert (Lt : last < next) by lia.
    pose proof (at_least_a_period_apart p last next Least Last Next Lt).
    pose proof (more_than_half_apart p last next Least Last Broken Next Lt).
    eapply consequence; [apply IH; [lia|exact Next|exact Min]|..].
    + intros i t' [I T]. split; [exact I|lia].
    + intros t' [No T]. split; [exact No|lia].
Qed.

(** The stream is one of d, and is ready for a call from the offset i or later. It has yet to
    pay [debt] steps, for reading a long delimiter in its first search. *)
Inductive ready : occurrences -> nat -> nat -> Prop :=
| ready_short i : length d <= 16 -> ready (Short d) i 0
| ready_new p i : least_period d p -> ready (Long d p None) i (length d)
| ready_long p i : least_period d p -> occurs d i -> ready (Long d p (Some i)) i 0.

Lemma new_occurrences_spec i t F :
  ensures (new_occurrences same continuation_bytes d) t
    (fun stream t' => exists debt, ready stream i debt /\ t' + debt <= t + 1 + 4 * length d) F.
Proof.
  unfold new_occurrences. destruct (Nat.leb_spec (length d + list_sum (map continuation_bytes d)) 16) as [|Long].
  { apply ret_rule. exists 0. split; [constructor|]; lia. }
  apply bind_rule, perform_rule, bind_rule.
  eapply consequence; [apply (period_spec same d _ F)| |auto].
  - intros E. rewrite E in Long. simpl in Long. lia.
  - intros p t' [P T]. apply ret_rule. exists (length d). split; [constructor; exact P|lia].
Qed.

(** A short delimiter is read again in each call, which is where the 17 steps go. *)
Lemma first_from_spec stream i debt from t : ready stream i debt -> i <= from <= length subject ->
  ensures (first_from same subject stream from) t
    (fun '(j, stream') t' =>
       first_occurrence from j /\ ready stream' j 0 /\ t' + 4 * i <= t + debt + 17 + 4 * j)
    (fun t' => no_occurrence from /\ t' + 4 * i <= t + debt + 17 + 4 * length subject).
Proof.
  intros [i' Short|p i' P|p i' P Last] [I From]; apply bind_rule.
  - apply find_rule; [exact From| |intros t' No T; split; [exact No|lia]].
    intros j t' J T. apply ret_rule. split; [exact J|]. destruct J. split; [constructor|]; lia.
  - apply bind_rule, find_rule; [exact From| |intros t' No T; split; [exact No|lia]].
    intros j t' J T. pose proof J as (Later & O & _).
    cbn [first_from_loop Nat.add]. rewrite (proj2 (Nat.leb_le _ _) Later).
    apply ret_rule, ret_rule. split; [exact J|]. split; [constructor; assumption|lia].
  - eapply consequence; [apply (first_from_loop_spec p from P From); [lia|exact Last|lia]|..].
    + intros j t' [J T]. apply ret_rule. split; [exact J|]. split; [constructor; [exact P|apply J]|lia].
    + intros t' [No T]. split; [exact No|lia].
Qed.

End Occurrences.
