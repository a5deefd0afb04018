(** [slide] and [seek] find the earliest place for a hole, in steps linear in the text up to it. *)

From Coq Require Import List Lia PeanoNat.
From Smal Require Import Tuples Steps Slide Offsets Hoare Occurrences.
Import ListNotations.

Section Earliest.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}).
Context (continuation_bytes : symbol -> nat) (subject : list symbol).
Notation occurs := (occurs subject).

Section FixedLength.
Context (left right : list symbol) (n : nat).

(** The left delimiter stands at i, and the right one n symbols after its end. *)
Definition fits i := occurs left i /\ occurs right (i + length left + n).

Definition first_fit from i := from <= i /\ fits i /\ forall j, from <= j -> fits j -> i <= j.

Definition no_fit from := forall j, from <= j -> ~ fits j.

(** The hole follows the offset i, and the streams have come to l and r. A turn takes 39 steps
    and two for each symbol that the hole moves, apart from what the streams pass. Every turn but
    the last moves the hole, so 41 steps for each symbol pay for it. *)
Lemma slide_loop_spec : forall fuel lefts rights l r left_debt right_debt i start stop t,
  start = i + length left -> stop = start + n -> stop <= length subject < i + fuel ->
  ready subject left lefts l left_debt -> l <= i ->
  ready subject right rights r right_debt -> r <= stop ->
  ensures (slide_loop same subject fuel left lefts rights start stop) t
    (fun '(start', stop') t' => exists j,
       first_fit i j /\ start' = j + length left /\ stop' = start' + n /\
       t' + 41 * i + 4 * (l + r) <= t + left_debt + right_debt + 39 + 45 * j + 4 * stop')
    (fun t' => no_fit i /\
       t' + 41 * i + 4 * (l + r) <= t + left_debt + right_debt + 39 + 49 * length subject).
Proof.
  induction fuel as [|fuel IH];
    intros lefts rights l r left_debt right_debt i start stop t -> -> End Lefts L Rights R; [lia|].
  cbn [slide_loop]. apply bind_rule, perform_rule, bind_rule.
  eapply consequence; [apply (first_from_spec same _ _ _ _ _ _ _ Rights); lia|..].
  2: { intros t' [No T]. split; [|lia]. intros j J [_ O]. revert O. apply No. lia. }
  intros [stop rights'] t1 ((Stop & Right & FirstRight) & Rights' & T1).
  pose proof (proj1 Right) as RightEnd.
  apply bind_rule, count_rule; [lia|]. intros a ->.
  (* No right delimiter allows the hole to move less than a. *)
  assert (AtLeastA : forall j, i <= j -> fits j -> i + a <= j).
  { intros j J [_ O]. apply FirstRight in O; lia. }
  apply bind_rule, skip_rule; [lia|intros _|lia].
  apply bind_rule, subtract_rule; [lia|]. intros from E. replace from with (i + a) by lia. clear E.
  apply bind_rule. eapply consequence; [apply (first_from_spec same _ _ _ _ _ _ _ Lefts); lia|..].
  2: { intros t' [No T]. split; [|lia]. intros j J Fits. apply (No j); [auto|apply Fits]. }
  intros [i' lefts'] t2 ((Later & Left & FirstLeft) & Lefts' & T2).
  pose proof (proj1 Left) as LeftEnd.
  assert (AtLeast : forall j, i <= j -> fits j -> i' <= j).
  { intros j J Fits. apply FirstLeft; [auto|apply Fits]. }
  destruct (Nat.eqb_spec (i' + length left) (i + length left + a)) as [Agree|Differ].
  { apply ret_rule. exists i'. split; [|lia]. split; [lia|]. split; [|exact AtLeast].
    split; [exact Left|]. replace (i' + length left + n) with (i + length left + n + a) by lia.
    exact Right. }
  apply bind_rule, count_rule; [lia|]. intros b B.
  apply bind_rule, skip_rule; [lia|intros End'|].
  2: { intros rest Rest Beyond. split; [|lia]. intros j J Fits.
       apply AtLeast in J; [|exact Fits]. destruct Fits as [_ [O _]]. lia. }
  eapply consequence; [eapply IH with (i := i'); try eassumption; lia|..].
  - intros [start' stop'] t' (j & (J & Fits & Min) & -> & -> & T). exists j.
    split; [|lia]. split; [lia|auto].
  - intros t' [No T]. split; [|lia]. intros j J Fits. apply (No j); auto.
Qed.

Lemma slide_spec i t : occurs left i -> i + length left + n <= length subject ->
  ensures (slide same continuation_bytes subject left right (i + length left) (i + length left + n)) t
    (fun '(start, stop) t' => exists j,
       first_fit i j /\ start = j + length left /\ stop = start + n /\
       t' + 49 * i <= t + 42 + 49 * j + 4 * length left + 5 * length right)
    (fun t' => no_fit i /\
       t' + 49 * i <= t + 42 + 49 * length subject + 5 * length right).
Proof.
  intros Left End. apply bind_rule, starts_with_rule; [exact End|..]; intros Right.
  { apply ret_rule. exists i. split; [|lia]. unfold first_fit, fits. auto. }
  apply bind_rule. eapply consequence; [apply (new_occurrences_spec _ _ subject _ i)| |exact (fun _ H => H)].
  intros lefts t1 (left_debt & Lefts & T1). apply bind_rule.
  eapply consequence;
    [apply (new_occurrences_spec _ _ subject _ (i + length left + n))| |exact (fun _ H => H)].
  intros rights t2 (right_debt & Rights & T2).
  eapply consequence; [eapply slide_loop_spec with (i := i); try eassumption; lia|..].
  - intros [start stop] t' (j & J & -> & -> & T). exists j. split; [exact J|lia].
  - intros t' [No T]. split; [exact No|lia].
Qed.

End FixedLength.

Context (p : @simple_pattern symbol) (from : nat).
Notation left := (left_delimiter p).
Notation right := (right_delimiter p).

(** The simple pattern can stand with its left delimiter at i and its right one at j. *)
Definition place i j :=
  from <= i /\ occurs left i /\ occurs right j /\
  match fixed_length p with Some n => j = i + length left + n | None => i + length left <= j end.

Definition earliest i j := place i j /\ forall i' j', place i' j' -> i <= i' /\ j <= j'.

Lemma seek_spec t : from <= length subject ->
  ensures (seek same continuation_bytes subject p from) t
    (fun found t' => exists i j, earliest i j /\
       found = Stretch (i, j + length right) (i + length left, j) /\
       t' + 50 * from <= t + 50 + 50 * (j + length right))
    (fun t' => (forall i j, ~ place i j) /\ t' + 50 * from <= t + 50 * (size p + length subject)).
Proof.
  intros From. unfold seek, size. apply bind_rule, find_rule; [exact From|..].
  2: { intros t' No T. split; [|lia]. intros i j (I & O & _). exact (No i I O). }
  intros i t1 (I & Left & First) T1. pose proof (proj1 Left) as LeftEnd. apply bind_rule.
  (* It is enough to find the hole: the rest of the function takes no step. *)
  eapply consequence with (Q' := fun '(start, j) t' => exists i', earliest i' j /\
    start = i' + length left /\ t' + 50 * from <= t + 50 + 50 * (j + length right));
    [| |exact (fun _ H => H)].
  2: { intros [start j] t' (i' & E & -> & T). apply bind_rule, subtract_rule; [lia|].
       intros k K. replace k with i' by lia. apply ret_rule. eauto. }
  unfold earliest, place. destruct (fixed_length p) as [n|]; apply bind_rule.
  - apply skip_rule; [exact LeftEnd|intros End|].
    2: { intros rest Rest Beyond. split; [|lia]. intros i' j (I' & O & [J _] & ->).
         apply First in O; lia. }
    destruct (Nat.eqb_spec (length right) 0) as [Empty|_].
    { apply ret_rule. exists i. split; [split|lia].
      - repeat (split; [assumption|]).
        split; [apply occurs_by_index; lia|reflexivity].
      - intros i' j (I' & O & _ & ->). apply First in O; lia. }
    eapply consequence; [apply slide_spec; assumption|..].
    + intros [start stop] t' (k & (K & [L R] & Min) & -> & -> & T). exists k. split; [split|lia].
      * split; [lia|auto].
      * intros i' j (I' & L' & R' & ->). enough (k <= i') by lia. apply Min; [|split]; auto.
    + intros t' [No T]. split; [|lia]. intros i' j (I' & L & R & ->). apply (No i'); [|split]; auto.
  - apply find_rule; [exact LeftEnd|..].
    + intros j t' (J & Right & Min) T. apply ret_rule. exists i. split; [split; [auto|]|lia].
      intros i' j' (I' & L & R & Le). apply First in L; [|exact I']. apply Min in R; lia.
    + intros t' No T. split; [|lia]. intros i' j (I' & L & R & Le).
      apply First in L; [|exact I']. revert R. apply No. lia.
Qed.

End Earliest.
