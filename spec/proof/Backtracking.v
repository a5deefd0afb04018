(** The matcher of the clauses snobol4.match.try and snobol4.match.quickscan finds the match. *)

From Coq Require Import List Bool PeanoNat Lia Sorted.
From Smal Require Import Patterns Captures.
Import ListNotations.

(* ANCHOR: try *)
(** A continuation takes a cursor, the captures so far, and whether there has been a miss. *)
Inductive result := Found (last : nat) (captures : list capture) | Failed (missed : bool).
Definition continuation := nat -> list capture -> bool -> result.
Definition or_else (a : result) (b : bool -> result) :=
  match a with Failed missed => b missed | found => found end.

Section Backtracking.
Variables (subject : list nat) (quick : bool).
Notation N := (length subject).
Notation ends := (ends subject).

Definition fits n := negb quick || (n <=? N).
Definition futile missed := quick && negb missed.

Fixpoint grow (k : continuation) ds cs (afterwards missed : bool) :=
  match ds with
  | [] => Failed afterwards
  | d :: ds' => or_else (k d cs missed) (fun missed =>
      if futile missed then Failed afterwards else grow k ds' cs afterwards missed)
  end.

Fixpoint again (body : continuation -> continuation) (k : continuation) n : continuation :=
  fun c cs missed => or_else (k c cs missed)
    match n with
    | 0 => Failed
    | S n' => body (fun d => if d =? c then k d else again body k n' d) c cs
    end.

(** Whether it is a miss when a primitive of one alternative has none at c. *)
Definition is_miss p c :=
  match p with
  | Len _ | Tab _ | Rtab _ | Break _ => false
  | Pos n => (c <? n) && (n <=? N)
  | Rpos n => c + n <? N
  | _ => true
  end.

Definition stop_if_fits r : continuation :=
  fun d cs missed => if fits (d + r) then Found d cs else Failed missed.

Fixpoint try (p : pattern) (r : nat) (k : continuation) c cs missed : result :=
  if fits (c + least p + r) then
    match p with
    | Seq p q => try p (least q + r) (try q r k) c cs missed
    | Alt p q => or_else (try p r k c cs missed) (try q r k c cs)
    | Cond p t => try p r (fun d cs => k d (cs ++ [(t, c, d)])) c cs missed
    | Arb | Breakx _ => grow k (ends p c) cs missed false
    | Bal => grow k (ends p c) cs true false
    | Arbno p => again (try p r) k (S N) c cs missed
    | Once p =>
        match try p r (stop_if_fits r) c cs missed with
        | Found d cs => k d cs true
        | failed => failed
        end
    | _ => match ends p c with d :: _ => k d cs missed | [] => Failed (missed || is_miss p c) end
    end
  else Failed missed.

Fixpoint search (p : pattern) (starts : list nat) : option (nat * alternative) :=
  match starts with
  | [] => None
  | i :: later =>
      match try p 0 (fun d cs _ => Found d cs) i [] false with
      | Found d cs => Some (i, (d, cs))
      | Failed missed => if futile missed then None else search p later
      end
  end.
(* ANCHOR_END: try *)

Fixpoint has_no_fence p :=
  match p with
  | Once _ => False
  | Seq p q | Alt p q => has_no_fence p /\ has_no_fence q
  | Arbno p | Cond p _ => has_no_fence p
  | _ => True
  end.

Notation after := (after subject).
Notation repeating := (repeating subject).
Implicit Type K : nat -> option alternative.

(** K fails at c, and at every later cursor. *)
Definition hopeless K c := forall d, c <= d <= N -> K d = None.

(** A result is the outcome a, after the captures cs. A failure without a miss also proves the claim H. *)
Definition tells (answer : result) cs (a : option alternative) (H : Prop) (missed : bool) :=
  match answer with
  | Found d cs' => option_map (prepend cs) a = Some (d, cs')
  | Failed later => a = None /\ (later = false -> missed = false /\ H)
  end.
Definition computes (k : continuation) K from :=
  forall c cs missed, from <= c <= N -> tells (k c cs missed) cs (K c) (hopeless K c) missed.
Definition needs K r := quick = true -> forall c, c <= N < c + r -> K c = None.

Lemma tells_weaken answer cs a (H H' : Prop) missed missed' : tells answer cs a H missed ->
  (a = None -> missed = false -> H -> missed' = false /\ H') -> tells answer cs a H' missed'.
Proof. destruct answer; simpl; tauto. Qed.

Lemma tells_imply answer cs a (H H' : Prop) missed :
  (H -> H') -> tells answer cs a H missed -> tells answer cs a H' missed.
Proof. eauto using tells_weaken. Qed.

Lemma tells_or_else answer next cs a b (H H' : Prop) missed missed' : tells answer cs a H missed ->
  (a = None -> forall later, (later = false -> missed = false /\ H) -> tells (next later) cs b H' missed') ->
  tells (or_else answer next) cs (otherwise a b) H' missed'.
Proof. destruct answer; simpl; [now destruct a|]. intros [-> M] Next. now apply Next. Qed.

Lemma tells_captures answer cs new a H missed :
  tells answer (cs ++ new) a H missed -> tells answer cs (option_map (prepend new) a) H missed.
Proof. destruct answer; simpl; [now rewrite prepend_app|now rewrite prepend_none]. Qed.

Lemma tells_accept d cs H missed : tells (Found d cs) cs (accept d) H missed.
Proof. cbv -[app]. now rewrite app_nil_r. Qed.

(** The heuristic of lengths. *)

Lemma needs_after K r p : needs K r -> needs (after p K) (least p + r).
Proof.
  intros R Q c L. apply after_none. intros d H.
  apply an_alternative_has_the_least_length in H; [apply R|]; trivial; lia.
Qed.

Lemma needs_capturing K r t c : needs K r -> needs (capturing t c K) r.
Proof. intros R Q d L. now apply prepend_none, R. Qed.

Lemma needs_repeating K r p c : needs K r -> needs (repeating p K c) r.
Proof.
  intros R Q d L. unfold Captures.repeating. destruct (d =? c); [apply R|apply (needs_after _ r (Arbno p))]; trivial.
Qed.

Lemma no_room p r K c cs missed : needs K r -> c <= N -> fits (c + least p + r) = false ->
  tells (Failed missed) cs (after p K c) (hopeless (after p K) c) missed.
Proof.
  intros R L [Q%negb_false_iff Fit%Nat.leb_gt]%orb_false_elim.
  repeat split; trivial; try intros ? ?; apply (needs_after _ _ _ R Q); lia.
Qed.

(** The heuristic of misses, for each form of pattern. *)

Lemma hopeless_after K c p : hopeless K c -> hopeless (after p K) c.
Proof. intros R e L. apply after_none. intros d H%ends_forward; [apply R|]; lia. Qed.

Lemma hopeless_seq p q K c : hopeless (after p (after q K)) c -> hopeless (after (Seq p q) K) c.
Proof. intros H d L. rewrite after_seq. auto. Qed.

Lemma hopeless_alt p q K c : hopeless (after p K) c -> hopeless (after q K) c -> hopeless (after (Alt p q) K) c.
Proof. intros P Q d L. now rewrite after_alt, P, Q. Qed.

Lemma hopeless_capturing K t c d : hopeless K d -> hopeless (capturing t c K) d.
Proof. intros H e L. now apply prepend_none, H. Qed.

Lemma hopeless_cond p t K c : hopeless (after p (capturing t c K)) c -> hopeless (after (Cond p t) K) c.
Proof. intros H d L. apply after_none. intros e He. eapply prepend_none, (proj1 (after_none _ _ _ _) (H d L)), He. Qed.

Lemma hopeless_null p K c : hopeless K c -> hopeless (repeating p K c) c.
Proof. intros H d L. unfold Captures.repeating. destruct (d =? c); [auto|now apply (hopeless_after K c)]. Qed.

Lemma hopeless_moved p K c d : c < d -> hopeless (after (Arbno p) K) d -> hopeless (repeating p K c) d.
Proof. intros Moved H e L. unfold Captures.repeating. destruct (Nat.eqb_spec e c); [lia|auto]. Qed.

Lemma rising test : forall n c, StronglySorted le (filter test (seq c n)).
Proof.
  induction n as [|n IH]; intro c; simpl; [constructor|]. destruct (test c); trivial. constructor; trivial.
  apply Forall_forall. intros d H. apply filter_In in H as [H _]. apply in_seq in H. lia.
Qed.

Definition grows p := match p with Arb | Bal | Breakx _ => True | _ => False end.

Lemma ends_rise p c : grows p -> StronglySorted le (ends p c).
Proof.
  destruct p; intros []; try apply rising. cbn [Patterns.ends]. generalize (S N - c). intro n. revert c.
  induction n; intro c; simpl; constructor; trivial. apply Forall_forall. intros d H%in_seq. lia.
Qed.

Lemma futile_later K p c d ds missed : grows p -> c <= N -> (exists ds0, ends p c = ds0 ++ d :: ds) ->
  futile missed = true -> (missed = false -> hopeless K d) -> first K ds = None.
Proof.
  intros G L [ds0 E] [_ F%negb_true_iff]%andb_prop H. apply first_none. intros e He. apply (H F). split.
  - pose proof (ends_rise p c G) as Rise. rewrite E in Rise. clear E.
    induction ds0; apply StronglySorted_inv in Rise as [? Later]; auto. rewrite Forall_forall in Later. auto.
  - apply (ends_forward subject p c); trivial. rewrite E. auto with datatypes.
Qed.

Lemma grow_finds p k K c cs afterwards : grows p -> c <= N -> computes k K c ->
  forall ds, (exists ds0, ends p c = ds0 ++ ds) ->
  forall missed, tells (grow k ds cs afterwards missed) cs (first K ds) True afterwards.
Proof.
  intros P L G. induction ds as [|d ds IH]; intros [ds0 E] missed; [now split|].
  eapply (tells_or_else _ _ _ (K d)); [apply G, (ends_forward subject p); [|rewrite E]; auto with datatypes|].
  intros _ later M. destruct (futile later) eqn:F.
  - split; auto. apply (futile_later K p c d ds later); eauto. tauto.
  - apply IH. exists (ds0 ++ [d]). now rewrite <- app_assoc.
Qed.

(** A primitive of one alternative ends no earlier from a later cursor. *)
Definition steady p := forall c c' d', c <= c' <= N -> In d' (ends p c') ->
  match ends p c with d :: _ => d <= d' | [] => is_miss p c = true end.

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

Definition is_simple p :=
  match p with Seq _ _ | Alt _ _ | Cond _ _ | Arbno _ | Once _ | Arb | Bal | Breakx _ => False | _ => True end.

Lemma simple_is_steady p c : is_simple p -> steady p /\ length (ends p c) <= 1.
Proof.
  destruct p; intros []; (split; [try is_steady|try has_one]); auto using span_is_steady, break_is_steady.
  - apply firstn_le_length.
  - intros ? ? ? ? [].
Qed.

Lemma simple_finds p (k : continuation) K c cs missed : is_simple p -> c <= N ->
  (forall d, In d (ends p c) -> tells (k d cs missed) cs (K d) (hopeless K d) missed) ->
  tells match ends p c with d :: _ => k d cs missed | [] => Failed (missed || is_miss p c) end
    cs (after p K c) (hopeless (after p K) c) missed.
Proof.
  intros P L G. rewrite after_primitive by now destruct p. destruct (simple_is_steady p c P) as [St One].
  specialize (St c). destruct (ends p c) as [|d [|]]; simpl in One; try lia.
  - split; trivial. intros [? M]%orb_false_elim. split; trivial.
    intros c' L'. apply after_none. intros d' Hd%St; congruence.
  - rewrite first_one. eapply tells_weaken; [apply G; now left|]. intros _ ? H. split; trivial.
    intros c' L'. apply after_none. intros d' Hd. apply H.
    pose proof (St _ _ L' Hd). apply ends_forward in Hd; lia.
Qed.

(** From a later cursor, ARB and BREAKX have no end that they lack at c. *)
Lemma hopeless_grown p K c : grows p -> p <> Bal -> after p K c = None -> hopeless (after p K) c.
Proof.
  rewrite after_none. intros P Other H c' L. apply after_none. intros d Hd. apply H. revert Hd.
  destruct p; try easy; cbn [Patterns.ends]; [apply earlier_position|rewrite !in_seq]; lia.
Qed.

Lemma grown p answer K c cs missed : grows p ->
  tells answer cs (first K (ends p c)) True match p with Bal => true | _ => missed end ->
  tells answer cs (after p K c) (hopeless (after p K) c) missed.
Proof.
  intros P T. rewrite <- after_primitive in T by now destruct p. eapply tells_weaken; [apply T|].
  intros E M _. destruct p; try easy; split; trivial; now apply hopeless_grown.
Qed.

Lemma once_finds p answer (k : continuation) K c cs missed :
  tells answer cs (after p accept c) (hopeless (after p accept) c) missed ->
  (forall d cs, In d (ends (Once p) c) -> tells (k d cs true) cs (K d) (hopeless K d) true) ->
  tells match answer with Found d cs => k d cs true | Failed later => Failed later end
    cs (after (Once p) K c) (hopeless (after (Once p) K) c) missed.
Proof.
  intros T G. rewrite after_once. destruct answer as [d cs'|later]; cbn [tells] in T.
  - rewrite after_accept in *. rewrite <- captures_change_no_end in G. cbn [alternatives] in G.
    destruct (alternatives subject p c) as [|[e new] xs]; inversion T; subst.
    apply tells_captures. eapply tells_weaken; [apply G; now left|easy].
  - destruct T as [-> T]. split; trivial. intros [? H]%T. split; trivial. intros d L. now rewrite after_once, H.
Qed.

Lemma stop_accepts r c : quick = false -> computes (stop_if_fits r) accept c.
Proof. intros Q d cs missed _. unfold stop_if_fits, fits. rewrite Q. apply tells_accept. Qed.

Lemma computes_later k K c d : computes k K c -> c <= d -> computes k K d.
Proof. intros G L e cs missed Le. apply G. lia. Qed.

Definition tries p r := forall k K c, computes k K c -> needs K r -> computes (try p r k) (after p K) c.

Lemma again_finds p r k K : tries p r -> needs K r -> forall n c cs missed, c <= N -> N - c < n -> computes k K c ->
  tells (again (try p r) k n c cs missed) cs (after (Arbno p) K c) (hopeless (after (Arbno p) K) c) missed.
Proof.
  intros Body R. induction n as [|n IH]; intros c cs missed L Enough G; [lia|]. rewrite after_arbno by trivial.
  eapply tells_or_else; [apply G; lia|]. intros _ later M.
  eapply tells_weaken; [apply (Body _ (repeating p K c) c); auto using needs_repeating|].
  - intros d cs' m Ld. unfold Captures.repeating at 1. destruct (Nat.eqb_spec d c) as [->|].
    + eapply tells_imply; [apply hopeless_null|now apply G].
    + eapply tells_imply; [apply hopeless_moved; lia|]. apply IH; [lia|lia|now apply (computes_later k K c)].
  - intros _ [? ?]%M _. auto using hopeless_after.
Qed.

Lemma try_finds p : (quick = true -> has_no_fence p) -> forall r, tries p r.
Proof.
  induction p; intros Plain r k K from G R c cs missed [From L]; apply (computes_later _ _ _ c) in G; trivial;
    cbn [try]; (destruct (fits (c + _ + r)) eqn:Fit; [|now apply (no_room _ r)]); simpl in Plain;
    try (apply simple_finds; [easy|easy|]; intros d H%ends_forward; auto; fail);
    try (apply grown; [easy|]; eapply grow_finds; [| | |now exists []]; easy).
  - rewrite after_seq. eapply tells_imply; [apply hopeless_seq|].
    apply (IHp1 ltac:(tauto) _ _ _ c); auto using needs_after. apply IHp2; tauto.
  - rewrite after_alt. eapply tells_or_else; [apply (IHp1 ltac:(tauto) r k K c); auto|]. intros _ later M.
    eapply tells_weaken; [apply (IHp2 ltac:(tauto) r k K c); auto|]. intros _ [? ?]%M ?. auto using hopeless_alt.
  - apply again_finds; auto. lia.
  - assert (Q : quick = false) by (destruct quick; tauto).
    apply once_finds; [|intros d ? H%ends_forward; auto].
    apply (IHp ltac:(congruence) r _ _ c); auto using stop_accepts. intro. congruence.
  - rewrite after_cond. eapply tells_imply; [apply hopeless_cond|].
    apply (IHp Plain r _ _ c); auto using needs_capturing. intros d cs' m Ld.
    apply tells_captures. eapply tells_imply; [apply hopeless_capturing|now apply G].
Qed.

Lemma futile_starts p i n missed : futile missed = true -> i + n <= N ->
  (missed = false -> false = false /\ hopeless (after p accept) i) -> the_match subject p (seq (S i) n) = None.
Proof. intros [_ F%negb_true_iff]%andb_prop L H. apply no_match. intros j Hj%in_seq. apply (H F). lia. Qed.

(* ANCHOR: finds *)
Theorem backtracking_finds_the_match : forall p n,
  (quick = true -> has_no_fence p) -> n <= S N ->
  search p (seq 0 n) = the_match subject p (seq 0 n).
(* ANCHOR_END: finds *)
Proof.
  intros p n Plain. change n with (0 + n) at 1. generalize 0.
  induction n as [|n IH]; intros i L; trivial. cbn [seq search]. rewrite the_match_cons.
  assert (T : tells (try p 0 (fun d cs _ => Found d cs) i [] false)
    [] (after p accept i) (hopeless (after p accept) i) false).
  { apply (try_finds p Plain 0 _ _ i); [intros ? ? ? _; apply tells_accept|intros _ ? ?|]; lia. }
  destruct (try p 0 _ i [] false) as [|missed]; simpl in T; [rewrite prepend_nil in T; now rewrite T|].
  destruct T as [-> T]. destruct (futile missed) eqn:F; [|apply IH; lia].
  symmetry. apply (futile_starts p i n missed); trivial. lia.
Qed.

End Backtracking.

(** Quickscan may pass over the first alternative of FENCE(P), and so find another match. *)
Example a_fence_tells_the_modes_apart :
  let p := Seq (Once (Alt (Rtab 0) (Len 0))) (Len 1) in
  search [7] true p [0; 1] = Some (0, (1, [])) /\ the_match [7] p [0; 1] = None.
Proof. split; reflexivity. Qed.
