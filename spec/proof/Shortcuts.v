(** Two ways to save work that change no match: to skip starts, and to remember failures. *)

From Coq Require Import List Bool PeanoNat Lia.
From Smal Require Import Patterns.
Import ListNotations.

(** Whether an alternative that is not null may begin with a byte. *)
Fixpoint may_begin (p : pattern) (byte : nat) : bool :=
  match p with
  | Lit s => member (firstn 1 s) byte
  | Any B | Span B => member B byte
  | Notany B => negb (member B byte)
  | Seq p q => may_begin p byte || (least p =? 0) && may_begin q byte
  | Alt p q => may_begin p byte || may_begin q byte
  | Arbno p | Once p => may_begin p byte
  | Pos _ | Rpos _ | Fail => false
  | _ => true
  end.

Section Shortcuts.
Variable subject : list nat.
Notation N := (length subject).
Notation ends := (ends subject).

Lemma skipn_head : forall c (s : list nat) b t, skipn c s = b :: t -> nth c s 0 = b.
Proof. induction c; intros [|a s] b t H; simpl in *; try congruence. eauto. Qed.

Lemma first_byte p : forall c d, c <= N -> In d (ends p c) -> c < d -> may_begin p (nth c subject 0) = true.
Proof.
  induction p; intros c d L H Moves; cbn [Patterns.ends may_begin] in *; trivial;
    try (apply in_only_if in H as [H ->]; try lia; try (apply andb_prop in H; tauto)).
  - destruct s as [|a s]; simpl in *; [lia|]. destruct (skipn c subject) eqn:E; [discriminate|].
    apply skipn_head in E as ->. apply andb_prop in H as [H _]. now rewrite Nat.eqb_sym, H.
  - apply in_flat_map in H as (e & H1 & H2). pose proof (an_alternative_has_the_least_length _ _ _ _ L H1).
    destruct (Nat.eq_dec e c) as [->|]; [|rewrite (IHp1 c e); trivial; lia].
    replace (least p1) with 0 by lia. rewrite (IHp2 c d); trivial. apply orb_true_r.
  - apply orb_true_iff. apply in_app_or in H as [H|H]; eauto.
  - unfold positions in Moves. destruct (N - c) eqn:E; simpl in Moves; [lia|].
    unfold outside at 1, inside in Moves. destruct (member B _); simpl in Moves; [trivial|lia].
  - destruct H as [|H]; [lia|]. apply in_flat_map in H as (e & H1 & H2).
    pose proof (ends_forward _ _ _ _ L H1). destruct (Nat.eqb_spec e c); [destruct H2 as [|[]]|apply (IHp c e)]; trivial; lia.
  - apply in_firstn_1 in H. eauto.
  - destruct H.
Qed.

(* ANCHOR: skip *)
Definition promising p i :=
  (i + least p <=? N) && ((least p =? 0) || may_begin p (nth i subject 0)).

Theorem skipping_starts_keeps_the_match : forall p starts, Forall (fun i => i <= N) starts ->
  the_match subject p (filter (promising p) starts) = the_match subject p starts.
(* ANCHOR_END: skip *)
Proof.
  intro p. unfold the_match. induction 1 as [|i starts L _ IH]; simpl; trivial.
  destruct (promising p i) eqn:P; simpl; rewrite IH; trivial.
  destruct (ends p i) as [|d ds] eqn:E; trivial. assert (H : In d (ends p i)) by (rewrite E; now left).
  pose proof (an_alternative_has_the_least_length _ _ _ _ L H). unfold promising in P.
  rewrite (proj2 (Nat.leb_le _ _)) in P by lia. apply orb_false_elim in P as [Null P]. apply Nat.eqb_neq in Null.
  rewrite (first_byte p i d) in P; trivial; [discriminate|lia].
Qed.

(* ANCHOR: remember *)
(** A place in a pattern is the way to it from the root: [false] for a left part, [true] for a right one.
    A table holds places, each with a cursor at which the match failed from there. *)
Definition table := list (list bool * nat).
Definition attempt := nat -> table -> option nat * table.

Definition entry_dec (a b : list bool * nat) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition noting place (run : attempt) : attempt := fun c T =>
  if in_dec entry_dec (place, c) T then (None, T)
  else match run c T with (None, T') => (None, (place, c) :: T') | found => found end.

Definition either (a : option nat * table) b := match a with (None, T) => b T | found => found end.

Fixpoint each (k : attempt) ds T :=
  match ds with [] => (None, T) | d :: ds' => either (k d T) (each k ds') end.

Fixpoint loop place body (k : attempt) n : attempt :=
  match n with
  | 0 => k
  | S n' => noting place (fun c T =>
      either (k c T) (each (fun d => if d =? c then k c else loop place body k n' d) (ends body c)))
  end.

Fixpoint walk p place (k : attempt) : attempt :=
  match p with
  | Seq p q => noting place (walk p (place ++ [false]) (walk q (place ++ [true]) k))
  | Alt p q => noting place (fun c T =>
      either (walk p (place ++ [false]) k c T) (walk q (place ++ [true]) k c))
  | Arbno body => loop place body k (S N)
  | _ => noting place (fun c => each k (ends p c))
  end.

(** One table serves all the starts. *)
Fixpoint remembering p starts T :=
  match starts with
  | [] => None
  | i :: later =>
      match walk p [] (fun d T => (Some d, T)) i T with
      | (Some d, _) => Some (i, d)
      | (None, T') => remembering p later T'
      end
  end.
(* ANCHOR_END: remember *)

(** What the rest of the match gives from a place in p, if K is what follows p. *)
Fixpoint onwards p (K : nat -> option nat) (place : list bool) : nat -> option nat :=
  match place, p with
  | false :: way, Seq p q => onwards p (fun d => first K (ends q d)) way
  | false :: way, Alt p _ | true :: way, (Seq _ p | Alt _ p) => onwards p K way
  | _, _ => fun c => first K (ends p c)
  end.

Lemma onwards_root p K c : onwards p K [] c = first K (ends p c).
Proof. now destruct p. Qed.

Section Truth.
Variable truth : list bool -> nat -> option nat.

Definition truthful (T : table) := forall place c, In (place, c) T -> truth place c = None.
Definition gives (run : table -> option nat * table) answer :=
  forall T, truthful T -> fst (run T) = answer /\ truthful (snd (run T)).

Lemma noting_gives place run c answer :
  truth place c = answer -> gives (run c) answer -> gives (noting place run c) answer.
Proof.
  intros <- G T V. unfold noting. destruct (in_dec _ _ T) as [H|_]; [simpl; now rewrite (V _ _ H)|].
  destruct (G T V) as [E V']. destruct (run c T) as [[|] T']; simpl in *; split; trivial.
  intros ? ? [[= <- <-]|H]; auto.
Qed.

Lemma either_gives a b x y :
  gives a x -> gives b y -> gives (fun T => either (a T) b) match x with Some d => Some d | None => y end.
Proof. intros A B T V. destruct (A T V) as [<- V']. destruct (a T) as [[|] T']; simpl; auto. Qed.

Lemma each_gives k K ds : (forall d, In d ds -> gives (k d) (K d)) -> gives (each k ds) (first K ds).
Proof.
  induction ds as [|d ds IH]; intro G; [now split|]. simpl in *. apply (either_gives (k d)); auto.
Qed.

Lemma loop_gives place body k K : (forall c, c <= N -> gives (k c) (K c)) ->
  (forall c, truth place c = first K (ends (Arbno body) c)) ->
  forall n c, c <= N -> N - c < n -> gives (loop place body k n c) (first K (ends (Arbno body) c)).
Proof.
  intros G Here. induction n as [|n IH]; intros c L Enough; [lia|]. apply noting_gives; trivial.
  rewrite arbno_is_as_in_the_book by trivial. cbn [first]. rewrite first_flat_map.
  apply (either_gives (k c)); auto. apply each_gives. intros d H. apply ends_forward in H; trivial.
  destruct (Nat.eqb_spec d c); [rewrite first_one; auto|apply IH; lia].
Qed.

Lemma walk_gives p : forall place k K, (forall c, c <= N -> gives (k c) (K c)) ->
  (forall way c, truth (place ++ way) c = onwards p K way c) ->
  forall c, c <= N -> gives (walk p place k c) (first K (ends p c)).
Proof.
  induction p; intros place k K G Here c L; pose proof (Here []) as Root; rewrite app_nil_r in Root; cbn [walk];
    try (apply loop_gives; trivial; lia); (apply noting_gives; [apply Root|]);
    try (apply each_gives; intros d H; apply ends_forward in H; trivial; apply G; lia); cbn [Patterns.ends].
  - rewrite first_flat_map. apply IHp1; trivial; [apply IHp2; trivial|]; intros; now rewrite <- app_assoc, Here.
  - rewrite first_app. apply (either_gives (walk p1 _ k c)); [apply IHp1|apply IHp2]; trivial;
      intros; now rewrite <- app_assoc, Here.
Qed.
End Truth.

(* ANCHOR: remembering *)
Theorem remembering_failures_keeps_the_match : forall p starts, Forall (fun i => i <= N) starts ->
  remembering p starts [] = the_match subject p starts.
(* ANCHOR_END: remembering *)
Proof.
  intros p starts Within. assert (V : truthful (onwards p Some) []) by (intros ? ? []).
  revert V. generalize ([] : table). unfold the_match.
  induction Within as [|i starts L _ IH]; intros T V; simpl; trivial.
  destruct (walk_gives (onwards p Some) p [] (fun d T => (Some d, T)) Some) with (c := i) (T := T) as [E V'];
    trivial; [now split|].
  rewrite <- first_some, <- E. destruct (walk p [] _ i T) as [[|] T']; simpl; auto.
Qed.

End Shortcuts.
