(** A run is a section that overlapping values cover, and compress moves it as a whole. This file
    finds the next run: [overlapping] and [with_room] in the engine. *)

From Coq Require Import List Lia PeanoNat Bool Sorted.
From Smal Require Import Sorting Store.
Import ListNotations.

(* ANCHOR: runs *)
Inductive room_policy := Keep | Drop.
Definition ROOM := xff.

(** How many of the sorted items extend a run that ends at [limit], and where it then ends. *)
Fixpoint overlapping s limit sorted :=
  match sorted with
  | v :: rest =>
      if position (item s v) <? limit
      then let (count, limit) := overlapping s (max limit (stop (item s v))) rest in (S count, limit)
      else (0, limit)
  | [] => (0, limit)
  end.

Fixpoint leading_room bytes :=
  match bytes with xff :: rest => S (leading_room rest) | _ => 0 end.

Definition between from to := At from (to - from).

(** The run with the room beside it, between [read] and [next]. *)
Definition with_room s run read next :=
  let most := size run / 2 in
  let before := leading_room (firstn most (rev (slice (area s) (between read (position run))))) in
  let after := leading_room (firstn most (slice (area s) (between (stop run) next))) in
  between (position run - before) (stop run + after).

(** The items of the run that begins with [first], the items after them, and the section to move. *)
Definition next_run room large s read first others :=
  let (count, limit) := overlapping s (stop (item s first)) others in
  let run := between (position (item s first)) limit in
  let rest := skipn count others in
  let next := match rest with v :: _ => position (item s v) | [] => length (area s) end in
  (first :: firstn count others, rest,
   match room with
   | Keep => if large <=? size run then with_room s run read next else run
   | Drop => run
   end).
(* ANCHOR_END: runs *)

(** The items that are still to be moved. *)
Definition pending s read vs :=
  StronglySorted (fun v w => position (item s v) <= position (item s w)) vs /\
  forall v, In v vs -> read <= position (item s v) /\ stop (item s v) <= length (area s).

(** [core] is what the sharers cover, and [run] is that with its room. *)
Record is_run {room large s read} {sharers rest : list nat} {run core} : Prop := {
  run_bounds : read <= position run <= position core /\ stop core <= stop run <= length (area s);
  run_sharers : forall v, In v sharers -> position core <= position (item s v) /\ stop (item s v) <= stop core;
  run_covered : forall c, inside c core -> exists v, In v sharers /\ inside c (item s v);
  run_rest : forall v, In v rest -> stop run <= position (item s v);
  run_room : run = core \/ room = Keep /\ large <= size core /\
    position core - position run <= size core / 2 /\ stop run - stop core <= size core / 2 /\
    forall c, inside c run -> ~ inside c core -> byte_at s c = ROOM }.
Arguments is_run : clear implicits.

Lemma overlapping_spec s vs : forall limit count limit', overlapping s limit vs = (count, limit') ->
  limit <= limit' /\
  (forall v, In v (firstn count vs) -> stop (item s v) <= limit') /\
  (forall c, limit <= c < limit' -> exists v, In v (firstn count vs) /\ inside c (item s v)) /\
  match skipn count vs with v :: _ => limit' <= position (item s v) | [] => True end.
Proof.
  induction vs as [|v vs IH]; simpl; intros limit count limit' E.
  - injection E as <- <-. simpl. repeat split; intros; lia.
  - destruct (Nat.ltb_spec (position (item s v)) limit).
    2: { injection E as <- <-. simpl. repeat split; intros; lia. }
    destruct (overlapping s _ vs) as [n l] eqn:O. injection E as <- <-.
    apply IH in O as (L & Ends & Covered & Next). simpl. repeat split; [lia| | |exact Next].
    + intros w [<-|W]; [lia|auto].
    + intros c C. destruct (Nat.lt_ge_cases c (stop (item s v))).
      * exists v. unfold inside. split; [auto|lia].
      * destruct (Covered c) as (w & ? & ?); [lia|eauto].
Qed.

Lemma leading_room_spec most : forall bytes, let n := leading_room (firstn most bytes) in
  n <= most /\ n <= length bytes /\ forall i, i < n -> nth i bytes x00 = ROOM.
Proof.
  induction most as [|most IH]; intros [|b bytes] n; try (simpl in n; repeat split; intros; lia).
  assert (C : n = 0 \/ b = ROOM /\ n = S (leading_room (firstn most bytes))).
  { subst n. clear. destruct b; (left; reflexivity) || (right; split; reflexivity). }
  destruct C as [->|[-> ->]]; [repeat split; intros; lia|]. destruct (IH bytes) as (? & ? & R).
  simpl. repeat split; try lia. intros [|i] I; [reflexivity|apply R; lia].
Qed.

Lemma with_room_spec s core read next :
  read <= position core -> stop core <= next <= length (area s) ->
  let run := with_room s core read next in
  (read <= position run <= position core /\ stop core <= stop run <= next) /\
  position core - position run <= size core / 2 /\ stop run - stop core <= size core / 2 /\
  forall c, inside c run -> ~ inside c core -> byte_at s c = ROOM.
Proof.
  intros R N. unfold with_room. generalize (size core / 2). intros most.
  set (front := slice _ (between read _)). set (back := slice _ (between _ next)).
  assert (F : length front = position core - read) by (apply slice_length; unfold stop in *; simpl; lia).
  assert (B : length back = next - stop core) by (apply slice_length; unfold stop in *; simpl; lia).
  destruct (leading_room_spec most (rev front)) as (? & L & Before).
  destruct (leading_room_spec most back) as (? & ? & After).
  rewrite rev_length in L. set (before := leading_room _) in *. set (after := leading_room (_ back)) in *.
  clearbody before after. unfold inside, stop, byte_at in *. simpl. repeat apply conj; try lia.
  intros c C Out. destruct (Nat.lt_ge_cases c (position core)).
  - rewrite <- (Before (position core - S c)), rev_nth, F by lia.
    unfold front. rewrite nth_slice by (simpl; lia). f_equal. simpl. lia.
  - rewrite <- (After (c - (position core + size core))) by lia.
    unfold back. rewrite nth_slice by (simpl; lia). f_equal. simpl. lia.
Qed.

Lemma next_run_is_run room large s read first others sharers rest run :
  pending s read (first :: others) -> next_run room large s read first others = (sharers, rest, run) ->
  first :: others = sharers ++ rest /\ length rest <= length others /\
  exists core, is_run room large s read sharers rest run core.
Proof.
  intros [[S First]%StronglySorted_inv Bounds]. rewrite Forall_forall in First. unfold next_run.
  destruct (overlapping _ _ _) as [count limit] eqn:O.
  apply overlapping_spec in O as (L & Ends & Covered & Next).
  set (core := between _ limit). set (next := match skipn count others with [] => _ | _ => _ end).
  remember (size core) as n eqn:N. intros [= <- <- <-]. subst n.
  split; [simpl; rewrite firstn_skipn; reflexivity|]. split; [rewrite skipn_length; lia|]. exists core.
  rewrite <- (firstn_skipn count others) in S, First, Bounds. apply sorted_app in S as (_ & S & _).
  set (front := firstn count others) in *. set (rest := skipn count others) in *. clearbody front rest.
  assert (Stop : stop core = limit) by (unfold stop in *; simpl; lia).
  destruct (Bounds first (in_eq _ _)) as [Read Fits].
  assert (Limit : limit <= length (area s)).
  { destruct (Nat.le_gt_cases limit (length (area s))); [assumption|].
    destruct (Covered (length (area s))) as (v & V & _ & ?); [lia|].
    destruct (Bounds v); [auto using in_cons, in_or_app|lia]. }
  assert (Gap : limit <= next <= length (area s) /\ forall v, In v rest -> next <= position (item s v)).
  { subst next. destruct S as [|w rest _ F]; [split; [lia|contradiction]|]. rewrite Forall_forall in F.
    destruct (Bounds w) as [_ W]; [apply in_cons, in_elt|]. unfold stop in W.
    split; [lia|]. intros v [<-|V]; auto. }
  destruct Gap as [Gap Rest]. clear Next. clearbody next.
  set (run := match room with Keep => _ | Drop => _ end).
  assert (Run : run = core \/ room = Keep /\ large <= size core /\ run = with_room s core read next).
  { subst run. destruct room; [destruct (Nat.leb_spec large (size core))|]; auto. }
  clearbody run. destruct (with_room_spec s core read next) as [B Room]; [exact Read|lia|].
  assert (Within : read <= position run <= position core /\ stop core <= stop run <= next).
  { clear Room. destruct Run as [->|(_ & _ & ->)]; [|exact B].
    change (position core) with (position (item s first)). lia. }
  split; [| | | |destruct Run as [?|(? & ? & ->)]; auto]; clear Room B Run.
  - lia.
  - rewrite Stop. intros v [<-|V]; simpl; auto using in_or_app.
  - intros c [C C']. destruct (Nat.lt_ge_cases c (stop (item s first))).
    + exists first. split; [apply in_eq|split; assumption].
    + destruct (Covered c) as (v & ? & ?); [lia|eauto using in_cons].
  - intros v V%Rest. lia.
Qed.
