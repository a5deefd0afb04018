(** The matcher of Memo.v finds the match.

    An entry is made before its choice is tried, so the table holds choices that have failed and choices that
    are still being tried. The proof shows that the latter are never met again: from one choice to the next,
    either the cursor moves on or a rank falls. *)

From Coq Require Import List Bool PeanoNat Lia.
From Smal Require Import Patterns Captures Backtracking Shortcuts Memo.
Import ListNotations.

Fixpoint size p :=
  match p with
  | Seq p q => size p + size q
  | Alt p q => S (size p + size q)
  | Arbno p => S (size p)
  | Cond p _ => size p
  | _ => 1
  end.

Definition may_stay p := match p with Bal => false | _ => least p =? 0 end.

(** A bound on the choices that can follow one another while the cursor stays at c. *)
Fixpoint rank rest c :=
  match rest with
  | [] => 0
  | Then p :: rest => size p + if may_stay p then rank rest c else 0
  | Repeat p start :: rest => (if start =? c then 0 else size (Arbno p)) + rank rest c
  end.

Lemma rank_seen rest c : rank (map (seen_from c) rest) c = rank rest c.
Proof.
  induction rest as [|[p|p start] rest IH];
    simpl; [|rewrite IH|destruct (start =? c) eqn:E; simpl; rewrite ?E, IH]; trivial.
Qed.

Lemma rank_entry p rest c : rank (fst (entry_for p rest c)) c = rank (Then p :: rest) c.
Proof. destruct p; cbn [entry_for fst rank]; now rewrite ?rank_seen. Qed.

Lemma rank_then p rest c : rank (Then p :: rest) c <= size p + if least p =? 0 then rank rest c else 0.
Proof. destruct p; simpl; lia. Qed.

(** Compares the ranks of a pattern and of its parts. *)
Ltac by_rank :=
  repeat match goal with |- context [rank (Then ?p :: ?rest) ?c] =>
    tryif is_var p then generalize (rank_then p rest c); generalize (rank (Then p :: rest) c); intro
    else change (rank (Then p :: rest) c) with (size p + if may_stay p then rank rest c else 0)
  end;
  cbn [size may_stay least]; repeat match goal with |- context [?a =? ?b] => destruct (Nat.eqb_spec a b) end; lia.

Section Remembering.
Variables (subject : list nat) (quick : bool) (consults : nat -> bool).
Notation N := (length subject).
Notation ends := (ends subject).
Notation after := (after subject).
Notation repeating := (repeating subject).
Notation hopeless := (hopeless subject).
Notation needs := (needs subject quick).
Notation walk := (walk subject quick consults).
Implicit Type K : nat -> option alternative.

(** * The goals of an entry decide whether the match fails from there *)

Fixpoint outcome rest : nat -> option alternative :=
  match rest with
  | [] => accept
  | Then p :: rest => after p (outcome rest)
  | Repeat p start :: rest => repeating p (outcome rest) start
  end.

Definition describes rest K from := forall d, from <= d <= N -> K d = None <-> outcome rest d = None.
Definition began rest c := forall p start, In (Repeat p start) rest -> start <= c.

Lemma describes_then p rest K c : describes rest K (c + least p) -> describes (Then p :: rest) (after p K) c.
Proof.
  intros D d L. cbn [outcome]. rewrite !after_none.
  split; intros H e He; pose proof (an_alternative_has_the_least_length _ _ _ _ (proj2 L) He); apply D; auto; lia.
Qed.

Lemma describes_later rest K c d : describes rest K c -> c <= d -> describes rest K d.
Proof. intros D L e Le. apply D. lia. Qed.

Lemma began_later rest c d : began rest c -> c <= d -> began rest d.
Proof. intros B L p start H%B. lia. Qed.

Lemma describes_seen rest c : began rest c -> describes (map (seen_from c) rest) (outcome rest) c.
Proof.
  induction rest as [|g rest IH]; intro B; [easy|]. specialize (IH (fun p start H => B p start (or_intror H))).
  assert (Next : forall p, describes (Then p :: map (seen_from c) rest) (after p (outcome rest)) c).
  { intro p. apply describes_then, (describes_later _ _ c); trivial. lia. }
  destruct g as [p|p start]; [apply Next|]. pose proof (B p start (or_introl eq_refl)).
  intros d L. cbn [map seen_from]. destruct (Nat.eqb_spec start c); cbn [outcome]; unfold Captures.repeating;
    destruct (Nat.eqb_spec d start); try lia; [now apply IH|now apply Next..].
Qed.

Lemma bal_moves c d : In d (ends Bal c) -> c < d.
Proof. intros [H%in_seq _]%filter_In. lia. Qed.

Definition has_failed (e : entry) := outcome (fst e) (snd e) = None.

Lemma entry_decides p rest K c : c <= N -> began rest c -> describes rest K (c + least p) ->
  after p K c = None <-> has_failed (entry_for p rest c).
Proof.
  intros L B D. rewrite (describes_then p rest K c D c) by lia. unfold has_failed. cbn [entry_for fst snd outcome].
  set (from := match p with Bal => S c | _ => c end).
  assert (Seen : forall d, In d (ends p c) -> outcome rest d = None <-> outcome (map (seen_from from) rest) d = None).
  { intros d H. pose proof (ends_forward _ _ _ _ L H). apply describes_seen.
    - apply (began_later _ c); trivial. destruct p; subst from; lia.
    - destruct p; subst from; try lia. apply bal_moves in H. lia. }
  rewrite !after_none. split; intros H d Hd; apply (Seen d Hd); auto.
Qed.

(** * The invariant of the table *)

(** No entry that is still being tried can be met from the cursor c at the rank n. *)
Definition ready (T : table) c n :=
  forall e, In e T -> has_failed e \/ snd e < c \/ snd e = c /\ n < rank (fst e) c.

(** From such a table the attempt gives the outcome a. If that is failure, the entries that it has added have failed. *)
Definition gives (run : attempt) c n cs a H missed := forall T, ready T c n ->
  tells (fst (run T)) cs a H missed /\ (a = None -> forall e, In e (snd (run T)) -> In e T \/ has_failed e).

Lemma gives_earlier run c c' n n' cs a H missed :
  gives run c' n' cs a H missed -> c < c' \/ c = c' /\ n' <= n -> gives run c n cs a H missed.
Proof.
  intros G L T R. apply G. intros e [|He]%R; auto. right. destruct L as [|[<- ?]]; lia.
Qed.

Lemma gives_weaken run c n cs a (H H' : Prop) missed missed' : gives run c n cs a H missed ->
  (a = None -> missed = false -> H -> missed' = false /\ H') -> gives run c n cs a H' missed'.
Proof. intros G W T [? ?]%G. eauto using tells_weaken. Qed.

Lemma gives_imply run c n cs a (H H' : Prop) missed :
  (H -> H') -> gives run c n cs a H missed -> gives run c n cs a H' missed.
Proof. eauto using gives_weaken. Qed.

Lemma fail_gives later c n cs a H missed : tells (Failed later) cs a H missed -> gives (fail later) c n cs a H missed.
Proof. intros ? T _. auto. Qed.

Lemma either_gives one other c n cs a b (H H' : Prop) missed missed' : gives one c n cs a H missed ->
  (a = None -> forall later, (later = false -> missed = false /\ H) -> gives (other later) c n cs b H' missed') ->
  gives (either one other) c n cs (otherwise a b) H' missed'.
Proof.
  intros One Other T R. destruct (One T R) as [T1 New1]. unfold either.
  destruct (one T) as [[d cs'|later] T']; simpl in T1, New1; [now destruct a|]. destruct T1 as [-> M].
  destruct (Other eq_refl later M T') as [T2 New2]; [intros e [|]%New1; auto|].
  split; trivial. intros E e [He|]%New2; auto.
Qed.

Lemma choice_gives p rest K run c n cs H missed : c <= N -> began rest c -> describes rest K (c + least p) ->
  gives run c n cs (after p K c) H missed -> n < rank (Then p :: rest) c ->
  gives (choice consults (entry_for p rest c) run) c (rank (Then p :: rest) c) cs (after p K c) H missed.
Proof.
  intros L B D G Falls T R. pose proof (entry_decides p rest K c L B D) as Decides. rewrite <- rank_entry in *.
  assert (At : snd (entry_for p rest c) = c) by reflexivity. set (e := entry_for p rest c) in *. clearbody e.
  assert (New : after p K c = None -> forall x, In x (e :: T) -> In x T \/ has_failed x) by (intros ? x [<-|]; tauto).
  destruct (G (e :: T)) as [Told Added]; [intros x [<-|[|]%R]; auto; right; lia|].
  assert (Tried : after p K c = None -> forall x, In x (snd (run (e :: T))) -> In x T \/ has_failed x)
    by (intros E x [|]%Added; auto).
  unfold choice. destruct (consults _); auto. destruct (in_dec _ e T) as [[|]%R|]; auto; [|lia].
  split; trivial. split; [tauto|easy].
Qed.

(** * Each form of pattern *)

Definition continues (k : onward) rest K from :=
  forall d cs missed, from <= d <= N -> gives (k d cs missed) d (rank rest d) cs (K d) (hopeless K d) missed.

Definition walks p r := forall rest k K c cs missed,
  c <= N -> began rest c -> needs K r -> describes rest K (c + least p) -> continues k rest K (c + least p) ->
  gives (walk p r rest k c cs missed) c (rank (Then p :: rest) c) cs (after p K c) (hopeless (after p K) c) missed.

Lemma continues_later k rest K c d : continues k rest K c -> c <= d -> continues k rest K d.
Proof. intros G L e cs missed Le. apply G. lia. Qed.

Lemma continues_at_end p rest k K c d cs missed : c <= N -> continues k rest K (c + least p) -> In d (ends p c) ->
  gives (k d cs missed) c (rank (Then p :: rest) c) cs (K d) (hopeless K d) missed.
Proof.
  intros L G H. pose proof (an_alternative_has_the_least_length _ _ _ _ L H).
  eapply gives_earlier; [now apply G|]. destruct (Nat.eq_dec c d) as [<-|]; [right|lia].
  split; trivial. cbn [rank]. replace (may_stay p) with true; [lia|].
  destruct p; try (symmetry; apply Nat.eqb_eq; lia). apply bal_moves in H. lia.
Qed.

Lemma filter_seq_cons test d ds : forall n c, filter test (seq c n) = d :: ds ->
  c <= d < c + n /\ test d = true /\ filter test (seq (S d) (c + n - S d)) = ds.
Proof.
  induction n as [|n IH]; intro c; cbn [seq filter]; [easy|]. destruct (test c) eqn:E.
  - intros [= <- <-]. replace (c + S n - S c) with n by lia. repeat split; trivial; lia.
  - intros (? & ? & ?)%IH. rewrite Nat.add_succ_r. repeat split; trivial; lia.
Qed.

Lemma balanced_app u v : forall open, balanced open u = true -> balanced open (u ++ v) = balanced 0 v.
Proof.
  induction u as [|a u IH]; intro open; cbn [balanced app]; [now intros ->%Nat.eqb_eq|].
  destruct (a =? 40), (a =? 41), (0 <? open); simpl; auto; discriminate.
Qed.

Lemma firstn_split (s : list nat) : forall c m n,
  firstn (m + n) (skipn c s) = firstn m (skipn c s) ++ firstn n (skipn (c + m) s).
Proof.
  induction s as [|a s IH]; intros c m n; [now rewrite !skipn_nil, !firstn_nil|].
  destruct c; [destruct m; trivial; simpl; f_equal; apply (IH 0)|apply IH].
Qed.

(** The ends that a growing pattern has left are all those that it has from some later cursor. *)
Lemma ends_left p c d ds : grows p -> ends p c = d :: ds ->
  c <= d <= N /\ match p with Bal => c < d /\ ends p d = ds | _ => ends p d = d :: ds /\ ends p (S d) = ds end.
Proof.
  destruct p; intros []; cbn [Patterns.ends]; unfold positions.
  - intros (L & E & <-)%filter_seq_cons. replace (c + (N - c)) with N by lia.
    replace (N - d) with (S (N - S d)) by lia. cbn [seq filter]. rewrite E. repeat split; lia.
  - destruct (S N - c) as [|n] eqn:E; intros [= <- <-]. rewrite E. repeat split; try lia. f_equal. lia.
  - intros (L & E & <-)%filter_seq_cons. repeat split; try lia. replace (S c + (N - c) - S d) with (N - d) by lia.
    apply filter_ext_in. intros e He%in_seq. replace (e - c) with (d - c + (e - d)) by lia.
    rewrite firstn_split, balanced_app by trivial. now replace (c + (d - c)) with d by lia.
Qed.

Lemma extend_gives p rest k K cs afterwards : grows p -> forall ds c from missed,
  ends p c = ds -> (p = Bal -> from = c) -> began rest c -> describes rest K c -> continues k rest K c ->
  gives (extend quick consults p rest k ds from cs afterwards missed)
    c (rank (Then p :: rest) c) cs (first K ds) True afterwards.
Proof.
  intro P. induction ds as [|d ds IH]; intros c from missed E From B D G; [now apply fail_gives|].
  destruct (ends_left p c d ds P E) as [L Left]. cbn [extend].
  set (here := match p with Bal => from | _ => d end).
  assert (exists next, c <= here <= d /\ here < next /\ ends p here = d :: ds /\ ends p next = ds
    /\ (p = Bal -> d = next) /\ (here < d \/ may_stay p = true)) as (next & Lh & Ln & Eh & En & Next & Stays).
  { destruct p; try easy; subst here; [exists (S d)..|exists d; rewrite From by trivial]; intuition (easy || lia). }
  clearbody here. clear Left.
  assert (Whole : after p K here = first K (d :: ds)) by (rewrite after_primitive, Eh; now destruct p).
  assert (Size : size p = 1) by now destruct p.
  apply (gives_earlier _ _ here _ (rank (Then p :: rest) here));
    [|destruct (Nat.eq_dec c here) as [<-|]; lia].
  rewrite <- Whole. apply (choice_gives _ _ _ _ _ (if may_stay p then rank rest here else 0));
    [lia|apply (began_later _ c); trivial; lia|apply (describes_later _ _ c); trivial; lia| |cbn [rank]; lia].
  rewrite Whole. eapply (either_gives _ _ _ _ _ (K d)).
  - eapply gives_earlier; [now apply G|]. destruct Stays as [| ->]; [|destruct (Nat.eq_dec here d) as [<-|]]; lia.
  - intros _ later M. destruct (futile quick later) eqn:F.
    + apply fail_gives. split; auto.
      apply (futile_later subject quick K p c d ds later); trivial; [lia|now exists []|tauto].
    + eapply gives_earlier; [apply (IH next)|lia]; trivial;
        [apply (began_later _ c)|apply (describes_later _ _ c)|apply (continues_later _ _ _ c)]; trivial; lia.
Qed.

Lemma loop_gives p r rest k K : walks p r -> needs K r -> forall n c cs missed,
  c <= N -> N - c < n -> began rest c -> describes rest K c -> continues k rest K c ->
  gives (loop consults p (walk p r) rest k n c cs missed) c (rank (Then (Arbno p) :: rest) c)
    cs (after (Arbno p) K c) (hopeless (after (Arbno p) K) c) missed.
Proof.
  intros Body R. induction n as [|n IH]; intros c cs missed L Enough B D G; [lia|].
  assert (D0 : describes rest K (c + least (Arbno p))) by (apply (describes_later _ _ c); trivial; lia).
  apply (choice_gives _ _ _ _ _ (size p + rank rest c)); trivial; [|simpl; lia]. rewrite after_arbno by trivial.
  eapply either_gives; [eapply gives_earlier; [apply G|]; lia|]. intros _ later M.
  apply (gives_weaken _ _ _ _ _ (hopeless (after p (repeating p K c)) c) _ later);
    [|intros _ [? ?]%M _; auto using hopeless_after].
  eapply gives_earlier; [apply (Body _ _ (repeating p K c)); auto using needs_repeating|]; unfold after_body.
  - intros q start [H|H]; [destruct (least p =? 0); inversion H; lia|eauto].
  - intros d Ld. destruct (Nat.eqb_spec (least p) 0); cbn [outcome]; unfold Captures.repeating;
      destruct (Nat.eqb_spec d c); try lia; [apply D|apply (describes_then _ _ _ _ D0)..]; lia.
  - intros d cs' m Ld. unfold Captures.repeating at 1. destruct (Nat.eqb_spec d c) as [->|Moved].
    + replace (least p) with 0 by lia. cbn [Nat.eqb rank]. rewrite Nat.eqb_refl.
      eapply gives_imply; [apply hopeless_null|apply G; lia].
    + eapply gives_imply; [apply hopeless_moved; lia|].
      eapply gives_earlier; [apply IH; try lia|right; split; trivial];
        [apply (began_later _ c)|apply (describes_later _ _ c)|apply (continues_later _ _ _ c)|]; trivial; try lia.
      destruct (least p =? 0); simpl; destruct (Nat.eqb_spec c d); lia.
  - right. split; trivial. rewrite rank_then. destruct (least p =? 0); cbn [rank]; rewrite ?Nat.eqb_refl; lia.
Qed.

Lemma simple_gives p rest k K c cs missed : is_simple p -> c <= N -> continues k rest K (c + least p) ->
  gives match ends p c with d :: _ => k d cs missed | [] => fail (missed || is_miss subject p c) end
    c (rank (Then p :: rest) c) cs (after p K c) (hopeless (after p K) c) missed.
Proof.
  intros P L G T R. pose proof (fun d H => continues_at_end p rest k K c d cs missed L G H T R) as At.
  pose proof (simple_finds subject p (fun d cs m => fst (k d cs m T)) K c cs missed P L (fun d H => proj1 (At d H))).
  rewrite after_none. destruct (ends p c); split; auto. intro E. apply At; auto with datatypes.
Qed.

Lemma once_gives p r rest k K c cs missed : quick = false -> c <= N -> continues k rest K (c + least p) ->
  gives match try subject quick p r (stop_if_fits subject quick r) c cs missed with
        | Found d cs => k d cs true
        | Failed missed => fail missed
        end
    c (rank (Then (Once p) :: rest) c) cs (after (Once p) K c) (hopeless (after (Once p) K) c) missed.
Proof.
  intros Q L G T R. pose proof (fun d cs H => continues_at_end (Once p) rest k K c d cs true L G H T R) as At.
  assert (Inner : tells (try subject quick p r (stop_if_fits subject quick r) c cs missed)
    cs (after p accept c) (hopeless (after p accept) c) missed).
  { apply (try_finds subject quick p ltac:(congruence) r _ _ c); auto using stop_accepts. intro. congruence. }
  pose proof (once_finds subject p _ (fun d cs m => fst (k d cs m T)) K c cs missed Inner
    (fun d cs H => proj1 (At d cs H))).
  destruct (try _ _ p r _ c cs missed) as [d cs'|]; split; auto. rewrite after_none. intro E.
  assert (In d (ends (Once p) c)); [|apply At; auto].
  cbn [tells Patterns.ends] in *. rewrite after_accept in Inner. rewrite <- captures_change_no_end.
  destruct (alternatives subject p c); inversion Inner. now left.
Qed.

Lemma grown_gives p r : grows p -> walks p r.
Proof.
  intros P rest k K c cs missed L B R D G T Ready.
  assert (Null : c + least p = c) by (destruct p; easy). rewrite Null in D, G.
  destruct (fits subject quick (c + least p + r)) eqn:Fit.
  - destruct (extend_gives p rest k K cs match p with Bal => true | _ => missed end P _ c c false
      eq_refl (fun _ => eq_refl) B D G T Ready) as [Told%grown New]; trivial.
    rewrite <- after_primitive in New by now destruct p. destruct p; try easy; cbn [Memo.walk]; now rewrite Fit.
  - pose proof (no_room subject quick p r K c cs missed R L Fit).
    destruct p; try easy; cbn [Memo.walk]; rewrite Fit; auto.
Qed.

Lemma walk_gives p : (quick = true -> has_no_fence p) -> forall r, walks p r.
Proof.
  induction p; intros Plain r; try (now apply grown_gives); intros rest k K c cs missed L Began R D G;
    cbn [Memo.walk]; (destruct (fits _ _ (c + _ + r)) eqn:Fit; [|now apply fail_gives, (no_room _ quick _ r)]);
    try (now apply simple_gives); simpl in Plain.
  - cbn [least] in D, G. rewrite Nat.add_assoc in D, G. rewrite after_seq. eapply gives_imply; [apply hopeless_seq|].
    eapply gives_earlier;
      [apply IHp1; auto using needs_after, describes_then; try tauto|right; split; trivial; by_rank].
    + intros q start [|]; [easy|eauto].
    + intros d cs' m Ld. apply IHp2; try tauto;
        [apply (began_later _ c)|eapply describes_later|eapply continues_later]; eauto; lia.
  - apply (choice_gives (Alt p1 p2) _ _ _ _ (pred (rank (Then (Alt p1 p2) :: rest) c))); trivial; [|simpl; lia].
    cbn [least] in D, G. rewrite after_alt. eapply either_gives.
    + eapply gives_earlier; [apply IHp1; try tauto|right; split; trivial; by_rank];
        [eapply describes_later|eapply continues_later]; eauto; lia.
    + intros _ later M. apply (gives_weaken _ _ _ _ _ (hopeless (after p2 K) c) _ later);
        [|intros _ [? ?]%M ?; eauto using hopeless_alt].
      eapply gives_earlier; [apply IHp2; try tauto|right; split; trivial; by_rank];
        [eapply describes_later|eapply continues_later]; eauto; lia.
  - cbn [least] in D, G. rewrite Nat.add_0_r in D, G. apply loop_gives; auto. lia.
  - apply once_gives; trivial. destruct quick; tauto.
  - rewrite after_cond. eapply gives_imply; [apply hopeless_cond|].
    eapply gives_earlier; [apply IHp; auto using needs_capturing|right; split; trivial; by_rank].
    + intros d Ld. unfold capturing. rewrite prepend_none. now apply D.
    + intros d cs' m Ld. eapply gives_imply; [apply hopeless_capturing|].
      intros T [Told New]%(G d (cs' ++ [(t, c, d)]) m Ld). unfold capturing. rewrite prepend_none.
      auto using tells_captures.
Qed.

(** * The starts *)

Lemma scan_finds skips p : (quick = true -> has_no_fence p) -> forall n i next T, i + n <= S N ->
  (forall j, i <= j < next -> after p accept j = None) -> (forall e, In e T -> has_failed e) ->
  scan subject quick consults skips p (seq i n) next T = the_match subject p (seq i n).
Proof.
  intro Plain. induction n as [|n IH]; intros i next T L Alike Failures; trivial. cbn [seq scan].
  rewrite the_match_cons.
  destruct (skips i && _) eqn:Skip.
  - replace (after p accept i) with (@None alternative); [apply IH; trivial; intros; try apply Alike; lia|].
    apply andb_prop in Skip as [_ [Skip%Nat.ltb_lt|Skip%negb_true_iff]%orb_prop]; symmetry;
      [apply Alike|apply not_promising]; trivial; lia.
  - destruct (walk_gives p Plain 0 [] (fun d cs _ T => (Found d cs, T)) accept i [] false) with (T := T) as [Told New];
      [lia|easy|intros _ ? ?; lia|easy|split; [apply tells_accept|easy]|left; auto|].
    destruct (walk p 0 [] _ i [] false T) as [[d cs|missed] T']; simpl in Told, New;
      [rewrite prepend_nil in Told; now rewrite Told|].
    destruct Told as [E M]. rewrite E. destruct (futile quick missed) eqn:F.
    + symmetry. apply (futile_starts subject quick p i n missed); trivial. lia.
    + apply IH; [lia| |intros e [|]%New; auto]. intros j Lj. rewrite after_none in *. intros d H.
      apply E, (a_start_that_is_alike_has_no_other_end subject p i j); trivial. lia.
Qed.

End Remembering.

(* ANCHOR: together *)
Theorem the_shortcuts_together_keep_the_match : forall subject quick consults skips p i n,
  (quick = true -> has_no_fence p) -> i + n <= S (length subject) ->
  scan subject quick consults skips p (seq i n) 0 [] = the_match subject p (seq i n).
(* ANCHOR_END: together *)
Proof. intros. apply scan_finds; easy. Qed.

(* ANCHOR: remembering *)
Theorem remembering_failures_keeps_the_match : forall subject p n, n <= S (length subject) ->
  scan subject false (fun _ => true) (fun _ => false) p (seq 0 n) 0 [] = the_match subject p (seq 0 n).
(* ANCHOR_END: remembering *)
Proof. intros. now apply the_shortcuts_together_keep_the_match. Qed.
