(** The default store's compress, which goes by the items: [compress_by_items] in the engine. *)

From Coq Require Import List Lia PeanoNat Bool Permutation Sorted.
From Smal Require Import Sorting Store Runs.
Import ListNotations.

(* ANCHOR: compress *)
(** Rust's [copy_within]. The source and the destination may overlap. *)
Definition copy_within bytes from to :=
  firstn to bytes ++ slice bytes from ++ skipn (to + size from) bytes.

Fixpoint lower_item distance (all : list section) v :=
  match all, v with
  | x :: rest, 0 => lower distance x :: rest
  | x :: rest, S v => x :: lower_item distance rest v
  | [], _ => []
  end.

Definition move_run s run sharers written :=
  Store (if position run =? written then area s else copy_within (area s) run written) (base s)
        (fold_left (lower_item (position run - written)) sharers (items s)) (free_table s).

(** The loop. Each turn takes at least one item, so the number of items is enough fuel. *)
Fixpoint move_runs room large fuel s read written sorted :=
  match fuel, sorted with
  | S fuel, first :: others =>
      let '(sharers, rest, run) := next_run room large s read first others in
      move_runs room large fuel (move_run s run sharers written) (stop run) (written + size run) rest
  | _, _ => Store (firstn written (area s)) (base s) (items s) (free_table s)
  end.

Definition reset_empty x := if size x =? 0 then At 0 0 else x.

Definition compress_by_items (sort : sorter) room large s :=
  let s := Store (area s) (base s) (map reset_empty (items s)) [] in
  let is_live v := (0 <? size (item s v)) && (base s <=? position (item s v)) in
  let live := filter is_live (seq 0 (length (items s))) in
  let sorted := sort _ (fun v => position (item s v)) live in
  move_runs room large (length sorted) s (base s) (base s) sorted.
(* ANCHOR_END: compress *)

(* ANCHOR: invariant *)
Definition items_invariant s :=
  base s <= length (area s) /\
  forall x, In x (items s) -> stop x <= length (area s) /\ (stop x <= base s \/ base s <= position x).
(* ANCHOR_END: invariant *)

(* ANCHOR: gap *)
Definition in_value s cell := exists v, inside cell (item s v).

(** The cell lies in a section of room that touches a large section of values, and is at most
    half as long as that. *)
Definition in_room large s cell := exists spare run,
  inside cell spare /\ (forall c, inside c spare -> byte_at s c = ROOM) /\
  (stop spare = position run \/ position spare = stop run) /\ size spare <= size run / 2 /\
  large <= size run /\ base s <= position run /\ (forall c, inside c run -> in_value s c).
(* ANCHOR_END: gap *)

Lemma nth_lower_item d : forall l v w,
  nth w (lower_item d l v) (At 0 0) = if v =? w then lower d (nth w l (At 0 0)) else nth w l (At 0 0).
Proof. induction l; intros [|v] [|w]; simpl; auto. destruct (v =? w); reflexivity. Qed.

Lemma lower_items_sizes d sharers : forall l, map size (fold_left (lower_item d) sharers l) = map size l.
Proof.
  induction sharers as [|v sharers IH]; intros l; simpl; [reflexivity|]. rewrite IH.
  revert v. induction l; intros [|v]; simpl; congruence.
Qed.

Lemma lower_items_other d w sharers : forall l, ~ In w sharers ->
  nth w (fold_left (lower_item d) sharers l) (At 0 0) = nth w l (At 0 0).
Proof.
  induction sharers as [|v sharers IH]; simpl; intros l N; [reflexivity|].
  rewrite IH, nth_lower_item by tauto. destruct (Nat.eqb_spec v w); tauto.
Qed.

Lemma lower_items_sharer d w sharers : NoDup sharers -> forall l, In w sharers ->
  nth w (fold_left (lower_item d) sharers l) (At 0 0) = lower d (nth w l (At 0 0)).
Proof.
  induction 1 as [|v sharers V _ IH]; simpl; intros l W; [tauto|]. destruct W as [<-|W].
  - rewrite lower_items_other, nth_lower_item, Nat.eqb_refl by exact V. reflexivity.
  - rewrite IH, nth_lower_item by exact W. destruct (Nat.eqb_spec v w); congruence.
Qed.

(** A run moves down, so the copy spoils nothing that is still to be read. *)
Lemma move_run_area s run sharers written : written <= position run -> stop run <= length (area s) ->
  let t := move_run s run sharers written in
  length (area t) = length (area s) /\
  (forall c, c < written \/ written + size run <= c -> byte_at t c = byte_at s c) /\
  (forall c, written <= c < written + size run -> byte_at t c = byte_at s (c + (position run - written))).
Proof.
  intros W R. pose proof (slice_length _ _ R) as L. unfold byte_at, stop in *. simpl.
  destruct (Nat.eqb_spec (position run) written); [repeat split; intros; f_equal; lia|].
  assert (F : length (firstn written (area s)) = written) by (apply firstn_length_le; lia).
  unfold copy_within. split; [rewrite !app_length, skipn_length; lia|]. split; [intros c [C|C]|intros c C].
  - rewrite app_nth1 by lia. apply nth_firstn, C.
  - rewrite !app_nth2, nth_skipn by lia. f_equal. lia.
  - rewrite app_nth2, app_nth1, nth_slice by lia. f_equal. lia.
Qed.

Lemma NoDup_split (a b : list nat) : NoDup (a ++ b) -> NoDup a /\ NoDup b /\ forall v, In v a -> ~ In v b.
Proof.
  induction a as [|v a IH]; simpl; intros N; [repeat split; auto; constructor|].
  apply NoDup_cons_iff in N as [V N]. rewrite in_app_iff in V. destruct (IH N) as (A & B & D).
  repeat split; [constructor; tauto|exact B|]. intros w [<-|W]; auto.
Qed.

Section Loop.
Variables (room : room_policy) (large : nat).

(** What the rest of the loop does to s, if it writes from [written] on and has [vs] left to move. *)
Record moved s written (vs : list nat) s' : Prop := {
  moved_fields : base s' = base s /\ free_table s' = free_table s /\ map size (items s') = map size (items s);
  moved_length : written <= length (area s') <= length (area s);
  moved_below : forall c, c < written -> byte_at s' c = byte_at s c;
  moved_others : forall v, ~ In v vs -> item s' v = item s v;
  moved_bounds : forall v, In v vs ->
    written <= position (item s' v) /\ stop (item s' v) <= length (area s');
  moved_bytes : forall v m, In v vs -> m < size (item s v) ->
    byte_at s' (position (item s' v) + m) = byte_at s (position (item s v) + m);
  moved_sharing : forall v m w n, In v vs -> In w vs -> m < size (item s v) -> n < size (item s w) ->
    position (item s' v) + m = position (item s' w) + n <->
    position (item s v) + m = position (item s w) + n;
  moved_no_gap : forall c, written <= c < length (area s') ->
    in_value s' c \/ room = Keep /\ in_room large s' c }.

Lemma moved_nothing s written : written <= length (area s) ->
  moved s written [] (Store (firstn written (area s)) (base s) (items s) (free_table s)).
Proof.
  intros W. split; simpl; rewrite ?firstn_length_le by exact W; auto; try contradiction; [|lia].
  intros. apply nth_firstn. assumption.
Qed.

(** One turn of the loop. *)
Section Turn.
Variables (s s' : store) (read written : nat) (sharers rest : list nat) (run core : section).
Hypothesis Run : is_run room large s read sharers rest run core.
Hypothesis Once : NoDup (sharers ++ rest).
Hypothesis Written : base s <= written <= read.
Let t := move_run s run sharers written.
Let d := position run - written.

Lemma rest_unmoved v : In v rest -> item t v = item s v.
Proof. intros V. apply lower_items_other. intros S. exact (proj2 (proj2 (NoDup_split _ _ Once)) v S V). Qed.

Lemma turn_bounds :
  written + d = position run /\ position run <= position core /\ stop core <= stop run <= length (area s).
Proof. pose proof (run_bounds Run). lia. Qed.

Lemma turn_area : length (area t) = length (area s) /\
  (forall c, c < written \/ written + size run <= c -> byte_at t c = byte_at s c) /\
  (forall c, written <= c < written + size run -> byte_at t c = byte_at s (c + d)).
Proof. pose proof turn_bounds. apply move_run_area; lia. Qed.

Hypothesis Later : moved t (written + size run) rest s'.

Lemma sharer_moved v : In v sharers ->
  position (item s' v) + d = position (item s v) /\ size (item s' v) = size (item s v) /\
  position run <= position (item s v) /\ stop (item s v) <= stop run.
Proof.
  intros V. destruct (NoDup_split _ _ Once) as (N & _ & D).
  rewrite (moved_others _ _ _ _ Later v (D v V)).
  replace (item t v) with (lower d (item s v)) by (symmetry; apply lower_items_sharer; assumption).
  pose proof turn_bounds. pose proof (run_sharers Run v V). simpl. lia.
Qed.

Lemma run_moved c : written <= c < written + size run -> byte_at s' c = byte_at s (c + d).
Proof. intros C. rewrite (moved_below _ _ _ _ Later) by apply C. apply turn_area, C. Qed.

Lemma turn_no_gap c : written <= c < written + size run ->
  in_value s' c \/ room = Keep /\ in_room large s' c.
Proof.
  intros C. pose proof turn_bounds as B.
  assert (Core : forall c, inside c (lower d core) -> in_value s' c).
  { intros e E. unfold inside, stop in E. simpl in E.
    destruct (run_covered Run (e + d)) as (v & V & In); [unfold inside, stop; lia|].
    exists v. pose proof (sharer_moved v V). unfold inside, stop in *. lia. }
  destruct (run_room Run) as [E|(K & Large & Before & After & Room)].
  { left. apply Core. rewrite <- E. unfold inside, stop. simpl. lia. }
  assert (Base : base s' = base s) by apply Later.
  unfold in_room. remember (size core / 2) as most eqn:Most. unfold inside, stop in B, After, Room.
  assert (Where : inside c (lower d core) \/ c + d < position core \/ position core + size core <= c + d).
  { unfold inside, stop. simpl. lia. }
  destruct Where as [W|[W|W]]; [auto| |]; right; (split; [exact K|]).
  1: exists (At written (position core - position run)), (lower d core).
  2: exists (At (stop core - d) (stop run - stop core)), (lower d core).
  all: cbn [lower size]; rewrite <- Most; clear Most; repeat apply conj; try exact Core.
  all: unfold inside, stop; simpl; try lia; intros e E; rewrite run_moved by lia; apply Room; lia.
Qed.

Lemma turn_moved : moved s written (sharers ++ rest) s'.
Proof.
  pose proof turn_bounds as B. destruct turn_area as (Length & Same & _).
  pose proof (moved_length _ _ _ _ Later) as L.
  assert (Rest : forall v, In v rest -> written + size run <= position (item s' v) /\
    stop (item s' v) <= length (area s') /\ stop run <= position (item s v)).
  { intros v V. pose proof (moved_bounds _ _ _ _ Later v V). pose proof (run_rest Run v V). tauto. }
  split.
  - destruct (moved_fields _ _ _ _ Later) as (-> & -> & ->). repeat split. apply lower_items_sizes.
  - lia.
  - intros c C. rewrite (moved_below _ _ _ _ Later) by lia. auto.
  - intros v V. rewrite in_app_iff in V. rewrite (moved_others _ _ _ _ Later) by tauto.
    apply lower_items_other. tauto.
  - intros v [V%sharer_moved|V%Rest]%in_app_or; unfold stop in *; lia.
  - intros v m [V%sharer_moved|V]%in_app_or M; unfold stop in *.
    + rewrite run_moved by lia. f_equal. lia.
    + rewrite (moved_bytes _ _ _ _ Later); rewrite ?rest_unmoved; auto. apply Same. apply Rest in V. lia.
  - intros v m w n [V|V]%in_app_or [W|W]%in_app_or M N.
    + apply sharer_moved in V, W. lia.
    + apply sharer_moved in V. apply Rest in W. unfold stop in *. lia.
    + apply Rest in V. apply sharer_moved in W. unfold stop in *. lia.
    + rewrite <- !rest_unmoved in * by assumption. apply Later; assumption.
  - intros c C. destruct (Nat.lt_ge_cases c (written + size run)); [apply turn_no_gap|apply Later]; lia.
Qed.

End Turn.

Lemma move_runs_moves fuel : forall s read written sorted,
  length sorted <= fuel -> NoDup sorted -> pending s read sorted ->
  base s <= written <= read -> read <= length (area s) ->
  moved s written sorted (move_runs room large fuel s read written sorted).
Proof.
  induction fuel as [|fuel IH]; intros s read written [|first others] F N P W R;
    try (apply moved_nothing; lia); [inversion F|].
  cbn [move_runs]. destruct (next_run room large s read first others) as [[sharers rest] run] eqn:E.
  destruct (next_run_is_run _ _ _ _ _ _ _ _ _ P E) as (Split & Fewer & core & Run).
  rewrite Split in N, P |- *. apply (turn_moved _ _ _ _ _ _ _ _ Run N W).
  pose proof (run_bounds Run) as B. destruct (turn_area _ _ _ _ _ _ _ Run W) as [Length _].
  pose proof (rest_unmoved s written _ _ run N) as Same.
  apply IH; [simpl in F; lia|apply (NoDup_split _ _ N)| |simpl; unfold stop; lia|lia].
  destruct P as [(_ & S & _)%sorted_app Bounds]. split.
  - eapply sorted_impl; [|exact S]. intros v w V V'. rewrite !Same; auto.
  - intros v V. rewrite Same, Length by exact V. split; [apply (run_rest Run), V|].
    apply Bounds, in_or_app. auto.
Qed.

End Loop.

Lemma item_placed s : items_invariant s -> forall v,
  stop (item s v) <= length (area s) /\ (stop (item s v) <= base s \/ base s <= position (item s v)).
Proof.
  intros [_ Placed]. apply (every_item (fun x => stop x <= _ /\ (stop x <= _ \/ _ <= position x))), Placed.
  split; [|left]; apply Nat.le_0_l.
Qed.

(** An item is empty and goes to position 0, or lies in the constants and stays, or is moved by the loop. *)
Lemma compress_moves sort room large s : sorts sort -> items_invariant s ->
  let t := Store (area s) (base s) (map reset_empty (items s)) [] in
  exists vs, moved room large t (base s) vs (compress_by_items sort room large s) /\
    forall v, In v vs /\ item t v = item s v /\ base s <= position (item s v) \/
              ~ In v vs /\ stop (item t v) <= base s /\ (size (item s v) = 0 \/ item t v = item s v).
Proof.
  intros Sort [Base Placed] t. unfold compress_by_items. fold t. cbv zeta.
  set (live := filter _ _). destruct (Sort _ (fun v => position (item t v)) live) as [P S].
  set (vs := sort _ _ live) in *. exists vs.
  assert (Live : forall v, In v vs <-> 0 < size (item t v) /\ base s <= position (item t v)).
  { intros v. transitivity (In v live); [split; apply Permutation_in; auto using Permutation_sym|].
    unfold live. rewrite filter_In, in_seq, andb_true_iff, Nat.ltb_lt, Nat.leb_le.
    split; [tauto|]. intros V. split; [|exact V]. destruct (Nat.lt_ge_cases v (length (items t))); [lia|].
    unfold item in V. rewrite nth_overflow in V by assumption. simpl in V. lia. }
  assert (Item : forall v, item t v = reset_empty (item s v)) by (intros; apply nth_map_items; reflexivity).
  pose proof (item_placed s (conj Base Placed)) as Fits. unfold reset_empty in Item. split.
  - apply move_runs_moves; auto.
    + apply (Permutation_NoDup P), NoDup_filter, seq_NoDup.
    + split; [exact S|]. intros v V%Live. repeat split; try apply V.
      rewrite Item. destruct (_ =? _); [apply Nat.le_0_l|apply Fits].
  - intros v. specialize (Live v). rewrite Item in *. destruct (Fits v) as [_ Side]. unfold stop in *.
    destruct (Nat.eqb_spec (size (item s v)) 0); [|destruct Side]; [right|right|left].
    all: repeat split; auto; rewrite ?Live; simpl; lia.
Qed.

(* ANCHOR: correct *)
Theorem compress_by_items_is_correct sort room large s :
  sorts sort -> items_invariant s ->
  let s' := compress_by_items sort room large s in
  keeps s s' /\
  (forall cell, base s' <= cell < length (area s') ->
    in_value s' cell \/ room = Keep /\ in_room large s' cell) /\
  free_table s' = [] /\
  items_invariant s'.
(* ANCHOR_END: correct *)
Proof.
  intros Sort I s'. destruct (compress_moves sort room large s Sort I) as (vs & M & Cases). fold s' in M.
  clearbody s'. destruct M as [(Base & Table & Sizes) Length Below Others Bounds Bytes Sharing NoGap].
  cbn [area base items free_table] in Base, Table, Sizes, Length.
  assert (Placed : forall v, stop (item s' v) <= length (area s') /\
    (stop (item s' v) <= base s \/ base s <= position (item s' v))).
  { intros v. destruct (Cases v) as [[V%Bounds _]|(V & ? & _)]; [|rewrite (Others v V)]; lia. }
  unfold items_invariant. rewrite Base. split; [|repeat apply conj; try tauto].
  2: { intros x X. destruct (In_nth _ _ (At 0 0) X) as (v & _ & <-). apply Placed. }
  apply keeps_by_cells; try tauto; try apply Placed; try apply (item_placed s I).
  - rewrite Sizes, map_map. apply map_ext. intros x. unfold reset_empty.
    destruct (Nat.eqb_spec (size x) 0); auto.
  - intros v m M. destruct (Cases v) as [(V & E & _)|(V & C & [Z|E])]; [|lia|].
    + rewrite Bytes; rewrite ?E; auto.
    + rewrite (Others v V), E in *. apply Below. unfold stop in C. lia.
  - intros v m w n M N.
    destruct (Cases v) as [(V & E & C)|(V & C & [Z|E])]; [|lia|];
      (destruct (Cases w) as [(W & E' & C')|(W & C' & [Z|E'])]; [|lia|]).
    + rewrite <- E, <- E' in *. auto.
    + apply Bounds in V. rewrite (Others w W), E' in *. unfold stop in C'. lia.
    + apply Bounds in W. rewrite (Others v V), E in *. unfold stop in C. lia.
    + rewrite (Others v V), (Others w W), E, E'. reflexivity.
Qed.
