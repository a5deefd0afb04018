(** The matcher of the clauses snobol4.match.try and snobol4.match.quickscan finds the match. *)

From Coq Require Import List Bool PeanoNat Lia Sorted.
From Smal Require Import Patterns.
Import ListNotations.

(* ANCHOR: try *)
(** A continuation takes a cursor, and whether there has been a miss. *)
Inductive result := Found (last : nat) | Failed (missed : bool).
Definition continuation := nat -> bool -> result.
Definition or_else (a : result) (b : bool -> result) :=
  match a with Failed missed => b missed | found => found end.

Section Backtracking.
Variables (subject : list nat) (quick : bool).
Notation N := (length subject).
Notation ends := (ends subject).

Definition fits n := negb quick || (n <=? N).
Definition futile missed := quick && negb missed.

Fixpoint grow (k : continuation) ds (afterwards missed : bool) :=
  match ds with
  | [] => Failed afterwards
  | d :: ds' => or_else (k d missed) (fun missed =>
      if futile missed then Failed afterwards else grow k ds' afterwards missed)
  end.

Fixpoint again (body : continuation -> continuation) (k : continuation) n : continuation :=
  fun a missed => or_else (k a missed)
    match n with
    | 0 => Failed
    | S n' => body (fun d => if d =? a then k a else again body k n' d) a
    end.

(** Whether it is a miss when a primitive of one alternative has none at c. *)
Definition is_miss p c :=
  match p with
  | Len _ | Tab _ | Rtab _ | Break _ => false
  | Pos n => (c <? n) && (n <=? N)
  | Rpos n => c + n <? N
  | _ => true
  end.

Fixpoint try (p : pattern) (r : nat) (k : continuation) (c : nat) (missed : bool) : result :=
  if fits (c + least p + r) then
    match p with
    | Seq p q => try p (least q + r) (try q r k) c missed
    | Alt p q => or_else (try p r k c missed) (try q r k c)
    | Arb => grow k (ends Arb c) missed false
    | Bal => grow k (ends Bal c) true false
    | Breakx B => grow k (ends (Breakx B) c) missed false
    | Arbno p => again (try p r) k (S N) c missed
    | Once p =>
        match try p r (fun d missed => if fits (d + r) then Found d else Failed missed) c missed with
        | Found d => k d true
        | failed => failed
        end
    | _ => match ends p c with d :: _ => k d missed | [] => Failed (missed || is_miss p c) end
    end
  else Failed missed.

Fixpoint search (p : pattern) (starts : list nat) : option (nat * nat) :=
  match starts with
  | [] => None
  | i :: later =>
      match try p 0 (fun d _ => Found d) i false with
      | Found d => Some (i, d)
      | Failed missed => if futile missed then None else search p later
      end
  end.
(* ANCHOR_END: try *)

Fixpoint has_no_fence p :=
  match p with
  | Once _ => False
  | Seq p q | Alt p q => has_no_fence p /\ has_no_fence q
  | Arbno p => has_no_fence p
  | _ => True
  end.

Implicit Type K : nat -> option nat.

(** K fails at c, and at every later cursor. *)
Definition hopeless K c := forall d, c <= d <= N -> K d = None.

(** The result is what K gives at c. A failure without a miss proves that K is hopeless. *)
Definition tells (answer : result) K c (missed : bool) :=
  match answer with
  | Found d => K c = Some d
  | Failed later => K c = None /\ (later = false -> missed = false /\ hopeless K c)
  end.
Definition computes (k : continuation) K := forall c missed, c <= N -> tells (k c missed) K c missed.
Definition needs K r := quick = true -> forall c, c <= N < c + r -> K c = None.
Definition after p K c := first K (ends p c).

Lemma tells_same answer K K' c missed :
  (forall d, K d = K' d) -> tells answer K c missed -> tells answer K' c missed.
Proof.
  intro E. destruct answer; simpl; unfold hopeless; rewrite <- E; [auto|].
  intros [H1 H2]. split; trivial. intro M. destruct (H2 M). split; trivial. intros. rewrite <- E. auto.
Qed.

Lemma needs_step K r step : forward subject step -> needs K r -> needs (fun c => first K (step c)) r.
Proof. intros F R Q c L. apply first_none. intros d H. apply F in H; [apply R|]; trivial; lia. Qed.

Lemma hopeless_step K c step : forward subject step -> hopeless K c -> hopeless (fun c => first K (step c)) c.
Proof. intros F R e L. apply first_none. intros d H. apply F in H; [apply R|]; lia. Qed.

Lemma needs_after K r p : needs K r -> needs (after p K) (least p + r).
Proof.
  intros R Q c L. apply first_none. intros d H.
  apply an_alternative_has_the_least_length in H; [apply R|]; trivial; lia.
Qed.

Lemma rising test : forall n c, StronglySorted le (filter test (seq c n)).
Proof.
  induction n as [|n IH]; intro c; simpl; [constructor|]. destruct (test c); trivial. constructor; trivial.
  apply Forall_forall. intros d H. apply filter_In in H as [H _]. apply in_seq in H. lia.
Qed.

Lemma rising_seq n c : StronglySorted le (seq c n).
Proof.
  revert c. induction n; intro c; simpl; constructor; trivial.
  apply Forall_forall. intros d H. apply in_seq in H. lia.
Qed.

Lemma grow_finds k K afterwards ds : computes k K -> StronglySorted le ds -> (forall d, In d ds -> d <= N) ->
  forall missed, grow k ds afterwards missed = match first K ds with Some d => Found d | None => Failed afterwards end.
Proof.
  intros G. induction 1 as [|d ds _ IH Later]; intros L missed; simpl in *; trivial.
  pose proof (G d missed (L d (or_introl eq_refl))) as H. destruct (k d missed) as [|later]; simpl in *.
  - now rewrite H.
  - destruct H as [-> H]. destruct (futile later) eqn:F; [|auto].
    apply andb_prop in F as [_ F]. apply negb_true_iff, H in F as [_ F]. rewrite Forall_forall in Later.
    rewrite (proj2 (first_none K ds)); auto.
Qed.

Lemma again_finds body step k K r : forward subject step -> computes k K -> needs K r ->
  (forall k K, computes k K -> needs K r -> computes (body k) (fun c => first K (step c))) ->
  forall n, computes (again body k n) (fun c => first K (repeated step n c)).
Proof.
  intros F G R Body. pose proof (fun n => repeated_forward subject step n F) as Fn.
  induction n as [|n IH]; intros a missed L; pose proof (G a missed L) as H; cbn [again].
  - eapply tells_same; [intro; symmetry; apply first_one|]. now destruct (k a missed).
  - destruct (k a missed) as [|later] eqn:E; cbn [or_else]; [simpl in *; now rewrite H|]. destruct H as [Ka H].
    set (more := fun d => if d =? a then [a] else repeated step n d).
    assert (Fm : forward subject more).
    { intros d e Ld. unfold more. destruct (Nat.eqb_spec d a); [intros [<-|[]]; lia|now apply Fn]. }
    assert (Gm : computes (fun d => if d =? a then k a else again body k n d) (fun d => first K (more d))).
    { intros d m Ld. destruct (Nat.eqb_spec d a) as [->|Other].
      - pose proof (G a m L) as T. destruct (k a m); simpl in *; [congruence|].
        split; [unfold more; now rewrite Nat.eqb_refl, first_one|].
        intro M. apply T in M as [? ?]. auto using hopeless_step.
      - pose proof (IH d m Ld) as T. apply Nat.eqb_neq in Other.
        destruct (again body k n d m); simpl in *; unfold more at 1; rewrite Other; trivial.
        split; [tauto|]. intro M. apply T in M as [? M]. split; trivial.
        intros e Le. unfold more. destruct (e =? a); [now rewrite first_one|auto]. }
    pose proof (Body _ _ Gm (needs_step _ _ _ Fm R) a later L) as T. cbv beta in T.
    assert (Whole : first K (repeated step (S n) a) = first (fun d => first K (more d)) (step a)).
    { simpl. now rewrite Ka, first_flat_map. }
    destruct (body _ a later); cbn [tells] in *; rewrite Whole; trivial.
    split; [tauto|]. intro M. apply T in M as [M _]. apply H in M as [? ?]. auto using hopeless_step.
Qed.

(** A primitive of one alternative ends no earlier from a later cursor. *)
Definition steady p := forall c c' d', c <= c' <= N -> In d' (ends p c') ->
  match ends p c with d :: _ => d <= d' | [] => is_miss p c = true end.

Lemma primitive_finds p k K c missed : computes k K -> c <= N -> steady p -> length (ends p c) <= 1 ->
  tells match ends p c with d :: _ => k d missed | [] => Failed (missed || is_miss p c) end (after p K) c missed.
Proof.
  intros G L St One. specialize (St c). pose proof (ends_forward subject p c) as F.
  destruct (ends p c) as [|d [|]] eqn:E; simpl in One; try lia.
  - split; [unfold after; now rewrite E|]. intro M. apply orb_false_elim in M as [? M]. split; trivial.
    intros c' L'. apply first_none. intros d' Hd. apply St in Hd; congruence.
  - destruct (F d L) as [_ Ld]; simpl; auto. pose proof (G d missed Ld) as T.
    destruct (k d missed); cbn [tells] in *; unfold after at 1; rewrite E, first_one; trivial.
    split; [tauto|]. intro M. apply T in M as [? M]. split; trivial.
    intros c' L'. apply first_none. intros d' Hd. apply M.
    pose proof (St _ _ L' Hd). apply ends_forward in Hd; lia.
Qed.

Lemma first_position test c d : In d (positions subject test c) -> hd N (positions subject test c) <= d.
Proof.
  unfold positions. destruct (rising test (N - c) c) as [|e es _ Later]; simpl; [tauto|].
  rewrite Forall_forall in Later. intros [->|H]; auto.
Qed.

Lemma earlier_position test c c' d : c <= c' -> In d (positions subject test c') -> In d (positions subject test c).
Proof. rewrite !in_positions. intuition lia. Qed.

Lemma span_is_steady B : steady (Span B).
Proof.
  intros c c' d' L H. cbn [Patterns.ends] in *. apply in_only_if in H as [_ ->].
  destruct (c <? _); simpl; trivial. pose proof (earlier_position (outside subject B) c c') as Early.
  destruct (positions subject _ c'); simpl in *; [apply run_bounds; lia|apply first_position, Early; auto; lia].
Qed.

Lemma break_is_steady B : steady (Break B).
Proof.
  intros c c' d' L H. cbn [Patterns.ends] in *. apply in_firstn_1, (earlier_position _ c) in H; [|lia].
  pose proof (first_position _ _ _ H). now destruct (positions subject _ c).
Qed.

Ltac as_numbers := rewrite ?andb_true_iff, ?andb_false_iff, ?Nat.leb_le, ?Nat.ltb_lt, ?Nat.eqb_eq,
  ?Nat.leb_gt, ?Nat.eqb_neq in *.
Ltac is_steady :=
  let H := fresh in
  intros ? ? ? ? H; cbn [Patterns.ends is_miss] in *; apply in_only_if in H as [H ->]; unfold only_if;
  match goal with |- context [if ?condition then _ else _] => destruct condition eqn:? end;
  trivial; as_numbers; lia.
Ltac has_one := cbn [Patterns.ends]; unfold only_if;
  match goal with |- context [if ?condition then _ else _] => destruct condition end; simpl; lia.

(** Where a later cursor has no end that c lacks, a failure at c is one at every later cursor. *)
Lemma narrowing p K c missed : (forall c' d, c <= c' -> In d (ends p c') -> In d (ends p c)) ->
  tells match after p K c with Some d => Found d | None => Failed missed end (after p K) c missed.
Proof.
  intro Sub. destruct (after p K c) eqn:E; simpl; trivial. repeat split; trivial.
  intros c' L. apply first_none. intros d Hd. apply (proj1 (first_none _ _) E), (Sub c'); trivial; lia.
Qed.

Lemma try_finds p : (quick = true -> has_no_fence p) ->
  forall r k K, computes k K -> needs K r -> computes (try p r k) (after p K).
Proof.
  induction p; intros Plain r k K G R c missed L; cbn [try];
    (destruct (fits (c + _ + r)) eqn:Fit;
     [|apply orb_false_elim in Fit as [Q Fit]; apply negb_false_iff in Q; apply Nat.leb_gt in Fit;
       repeat split; trivial; try intros ? ?; apply (needs_after _ _ _ R Q); lia]);
    try (apply primitive_finds; trivial; [first [is_steady|apply span_is_steady]|has_one]);
    pose proof (fun p d => fun H => proj2 (ends_forward subject p c d L H)) as Within; simpl in Plain.
  - eapply tells_same; [intro; symmetry; apply first_flat_map|].
    apply (IHp1 ltac:(tauto) _ _ (after p2 K)); auto using needs_after. apply IHp2; tauto.
  - apply (tells_same _ (fun c => match after p1 K c with Some d => Some d | None => after p2 K c end));
      [intro; symmetry; apply first_app|].
    pose proof (IHp1 ltac:(tauto) r k K G R c missed L) as T1.
    destruct (try p1 r k c missed) as [|later]; simpl in *; [now rewrite T1|]. destruct T1 as [E T1].
    pose proof (IHp2 ltac:(tauto) r k K G R c later L) as T2.
    destruct (try p2 r k c later); simpl in *; rewrite E; trivial. split; [tauto|].
    intro M. apply T2 in M as [M H2]. apply T1 in M as [M H1]. split; trivial. intros d Ld. now rewrite H1, H2.
  - apply primitive_finds; auto using break_is_steady. apply firstn_le_length.
  - rewrite (grow_finds k K); eauto; [|apply rising]. apply (narrowing (Breakx B)). intros ? ?. apply earlier_position.
  - rewrite (grow_finds k K); eauto; [|apply rising_seq]. apply (narrowing Arb).
    intros c' d. cbn [Patterns.ends]. rewrite !in_seq. lia.
  - rewrite (grow_finds k K); eauto; [|apply rising]. fold (after Bal K c). now destruct (after Bal K c) eqn:E.
  - apply (again_finds _ (ends p) k K r); auto using ends_forward. apply IHp, Plain.
  - assert (Q : quick = false) by (destruct quick; tauto).
    set (stop := fun d missed => if fits (d + r) then Found d else Failed missed).
    assert (T : tells (try p r stop c missed) (after p Some) c missed).
    { apply IHp; trivial; try (intro; congruence). intros d m _. unfold stop, fits. now rewrite Q. }
    specialize (Within p). destruct (try p r stop c missed) as [d|]; cbn [tells] in T.
    + unfold after in T. destruct (ends p c) as [|e es] eqn:E; inversion T; subst e.
      pose proof (G d true (Within d (or_introl eq_refl))) as Tk.
      destruct (k d true); cbn [tells] in *; unfold after at 1; cbn [Patterns.ends]; rewrite E; cbn [firstn];
        rewrite first_one; intuition congruence.
    + assert (Empty : forall d, after p Some d = None -> after (Once p) K d = None).
      { intro d. unfold after. simpl. now destruct (ends p d). }
      split; [apply Empty; tauto|]. intro M. apply T in M as [? M]. split; trivial. intros d Ld. auto.
  - simpl. rewrite orb_true_r. now split.
Qed.

(* ANCHOR: finds *)
Theorem backtracking_finds_the_match : forall p n,
  (quick = true -> has_no_fence p) -> n <= S N ->
  search p (seq 0 n) = the_match subject p (seq 0 n).
(* ANCHOR_END: finds *)
Proof.
  intros p n Plain. change n with (0 + n) at 1. generalize 0. unfold the_match.
  induction n as [|n IH]; intros i L; simpl; trivial.
  assert (T : tells (try p 0 (fun d _ => Found d) i false) (after p Some) i false).
  { apply try_finds; trivial; try lia; intros ? ? ?; simpl; trivial; lia. }
  rewrite <- first_some. fold (after p Some i).
  destruct (try p 0 _ i false) as [|missed]; simpl in T; [now rewrite T|]. destruct T as [-> T]. simpl.
  destruct (futile missed) eqn:F; [|apply IH; lia].
  apply andb_prop in F as [_ F]. apply negb_true_iff, T in F as [_ F].
  symmetry. apply first_none. intros j H. apply in_seq in H.
  rewrite <- first_some. fold (after p Some j). rewrite F; trivial; lia.
Qed.

End Backtracking.

(** Quickscan may pass over the first alternative of FENCE(P), and so find another match. *)
Example a_fence_tells_the_modes_apart :
  let p := Seq (Once (Alt (Rtab 0) (Len 0))) (Len 1) in
  search [7] true p [0; 1] = Some (0, 1) /\ the_match [7] p [0; 1] = None.
Proof. split; reflexivity. Qed.
