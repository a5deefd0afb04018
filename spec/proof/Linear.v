(** The engine's matcher finds what the search of Search.v finds, in linear steps. *)

From Coq Require Import List Lia PeanoNat.
From Smal Require Import Tuples Search Steps Slide Offsets Hoare Earliest.
Import ListNotations.

Section Linear.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}).
Context (continuation_bytes : symbol -> nat) (subject : list symbol).
Notation step := (step same).
Notation search := (search same).
Notation seek := (Slide.seek same continuation_bytes subject).
Notation chain := (chain same continuation_bytes subject).

Lemma stands_place p from u t rest : from <= length subject ->
  stands p (skipn from subject) u t rest ->
  let j := from + length u + length (left_delimiter p) + length t in
  place subject p from (from + length u) j /\ rest = skipn (j + length (right_delimiter p)) subject.
Proof.
  intros From [E N] j.
  apply occurs_prefix in E as [U E]; [symmetry in E|exact From].
  apply occurs_prefix in E as [L E]; [symmetry in E|apply U].
  apply occurs_prefix in E as [T E]; [symmetry in E|apply L].
  apply occurs_prefix in E as [R E]; [|apply T].
  split; [|exact E]. split; [lia|]. do 2 (split; [assumption|]).
  unfold has_length in N. destruct (fixed_length p) as [n|]; [specialize (N n eq_refl)|]; lia.
Qed.

Lemma place_stands p from i j : place subject p from i j -> exists u t rest,
  stands p (skipn from subject) u t rest /\
  from + length u = i /\ i + length (left_delimiter p) + length t = j.
Proof.
  intros (I & [LeftEnd L] & [RightEnd R] & N).
  destruct (between subject from i) as (u & U & Lu); [lia|].
  destruct (between subject (i + length (left_delimiter p)) j) as (t & T & Lt).
  { destruct (fixed_length p); lia. }
  exists u, t. eexists. split; [split|auto].
  - rewrite U, L, T, R. reflexivity.
  - intros n E. rewrite E in N. lia.
Qed.

(** Both take a place that no other precedes, so they take the same one. *)
Lemma seek_step p from : from <= length subject ->
  match step p (skipn from subject) with
  | Some (u, (t, rest)) =>
      let stop := snd (whole (stretch_of p from u t)) in
      result (seek p from) = Return (stretch_of p from u t) /\
      rest = skipn stop subject /\ from <= stop <= length subject /\
      steps (seek p from) + 50 * from <= 50 + 50 * stop
  | None =>
      result (seek p from) = Fail /\
      steps (seek p from) + 50 * from <= 50 * (size p + length subject)
  end.
Proof.
  intros From. pose proof (seek_spec same continuation_bytes subject p from 0 From) as H.
  unfold ensures in H. destruct (result (seek p from)) as [found| | |]; try contradiction.
  - destruct H as (i & j & [Place Min] & -> & Steps).
    destruct (place_stands _ _ _ _ Place) as (u' & t' & rest' & Stands & I & J).
    destruct (step_first same _ _ _ _ _ Stands) as (u & t & rest & Step & Start & Stop).
    rewrite Step. apply step_sound, stands_place in Step as [Place' Rest]; [|exact From].
    apply Min in Place'. destruct Place as (_ & _ & [End _] & _).
    cbn [stretch_of whole snd]. split; [|split; [exact Rest|lia]].
    unfold stretch_of. do 3 f_equal; lia.
  - destruct H as [No Steps]. destruct (step p _) as [[u [t rest]]|] eqn:Step; [|auto].
    apply step_sound, stands_place in Step as [Place _]; [|exact From]. destruct (No _ _ Place).
Qed.

Lemma chain_search pattern : forall from, from <= length subject ->
  result (chain pattern from) =
    match search pattern (skipn from subject) with
    | Some x => Return (stretches_of pattern from x)
    | None => Fail
    end /\
  steps (chain pattern from) + 50 * from <= 50 * (length subject + list_sum (map size pattern)).
Proof.
  induction pattern as [|p pattern IH]; intros from From.
  { split; [reflexivity|]. change (steps _) with 0. lia. }
  change (list_sum _) with (size p + list_sum (map size pattern)).
  assert (1 <= size p) by (unfold size; lia).
  cbn [Slide.chain Search.search]. unfold bind, steps in *. pose proof (seek_step p from From) as Seek.
  unfold steps in Seek. destruct (step p _) as [[u [t rest]]|].
  - destruct Seek as (-> & -> & [Later End] & Steps). destruct (IH _ End) as [-> Others].
    destruct (search pattern _); (split; [reflexivity|]); cbn [log ret halt];
      rewrite ?app_nil_r, map_app, list_sum_app; lia.
  - destruct Seek as [-> Steps]. split; [reflexivity|]. cbn [log]. lia.
Qed.

(* ANCHOR: agrees *)
Theorem seek_agrees_with_step p from : from <= length subject ->
  result (seek p from) =
    match step p (skipn from subject) with
    | Some (u, (t, _)) => Return (stretch_of p from u t)
    | None => Fail
    end.
(* ANCHOR_END: agrees *)
Proof.
  intros From. pose proof (seek_step p from From) as H.
  destruct (step p _) as [[u [t rest]]|]; apply H.
Qed.

(* ANCHOR: chain_agrees *)
Theorem chain_agrees_with_search pattern :
  result (chain pattern 0) =
    match search pattern subject with
    | Some x => Return (stretches_of pattern 0 x)
    | None => Fail
    end.
(* ANCHOR_END: chain_agrees *)
Proof. apply (chain_search pattern 0), Nat.le_0_l. Qed.

(* ANCHOR: linear *)
Theorem seek_is_linear p from : from <= length subject ->
  steps (seek p from) <=
    match result (seek p from) with
    | Return found => 50 * (1 + snd (whole found) - from)
    | _ => 50 * (size p + length subject - from)
    end.
(* ANCHOR_END: linear *)
Proof.
  intros From. pose proof (seek_step p from From) as H.
  destruct (step p _) as [[u [t rest]]|]; destruct H as [-> H]; lia.
Qed.

(* ANCHOR: chain_linear *)
Theorem chain_is_linear pattern :
  steps (chain pattern 0) <= 50 * (length subject + list_sum (map size pattern)).
(* ANCHOR_END: chain_linear *)
Proof. destruct (chain_search pattern 0 (Nat.le_0_l _)) as [_ H]. lia. Qed.

End Linear.
