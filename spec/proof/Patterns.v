(** SNOBOL4's patterns that have no effect during a match, and the ends of their alternatives. *)

From Coq Require Import List Bool PeanoNat Lia.
Import ListNotations.

(* ANCHOR: pattern *)
(** A byte is a number, and a set of bytes is a list. [Once p] is FENCE(P).
    [Cond p t] is the conditional assignment P . T, and the number t stands for its target. *)
Inductive pattern :=
| Lit (s : list nat) | Seq (p q : pattern) | Alt (p q : pattern)
| Len (n : nat) | Pos (n : nat) | Rpos (n : nat) | Tab (n : nat) | Rtab (n : nat)
| Any (B : list nat) | Notany (B : list nat) | Span (B : list nat)
| Break (B : list nat) | Breakx (B : list nat)
| Arb | Bal | Arbno (p : pattern) | Once (p : pattern) | Fail
| Cond (p : pattern) (t : nat).
(* ANCHOR_END: pattern *)

Fixpoint least (p : pattern) : nat :=
  match p with
  | Lit s => length s
  | Len n => n
  | Any _ | Notany _ | Span _ => 1
  | Seq p q => least p + least q
  | Alt p q => min (least p) (least q)
  | Once p | Cond p _ => least p
  | _ => 0
  end.

Definition member (B : list nat) (byte : nat) := existsb (Nat.eqb byte) B.
Definition only_if (condition : bool) (d : nat) := if condition then [d] else [].

Fixpoint is_prefix (s t : list nat) :=
  match s, t with
  | [], _ => true
  | a :: s', b :: t' => (a =? b) && is_prefix s' t'
  | _, [] => false
  end.

(** 40 and 41 are the codes of the parentheses. *)
Fixpoint balanced (open : nat) (s : list nat) :=
  match s with
  | [] => open =? 0
  | a :: s' =>
      if a =? 40 then balanced (S open) s'
      else if a =? 41 then (0 <? open) && balanced (open - 1) s'
      else balanced open s'
  end.

(** The first answer that K gives for the elements of a list. *)
Fixpoint first {A B} (K : A -> option B) (ds : list A) :=
  match ds with
  | [] => None
  | d :: ds' => match K d with None => first K ds' | answer => answer end
  end.

(** At most n repetitions of a step. One that stays where it is, is the last. *)
Fixpoint repeated (step : nat -> list nat) (n c : nat) :=
  c :: match n with
       | 0 => []
       | S n' => flat_map (fun d => if d =? c then [c] else repeated step n' d) (step c)
       end.

Section Patterns.
Variable subject : list nat.
Notation N := (length subject).

Definition inside B c := member B (nth c subject 0).
Definition outside B c := negb (inside B c).

(** The positions from c on, and before N, that pass a test. *)
Definition positions (test : nat -> bool) c := filter test (seq c (N - c)).

(* ANCHOR: ends *)
Fixpoint ends (p : pattern) (c : nat) : list nat :=
  match p with
  | Lit s => only_if (is_prefix s (skipn c subject)) (c + length s)
  | Seq p q => flat_map (ends q) (ends p c)
  | Alt p q => ends p c ++ ends q c
  | Len n => only_if (c + n <=? N) (c + n)
  | Pos n => only_if (c =? n) c
  | Rpos n => only_if (c + n =? N) c
  | Tab n => only_if ((c <=? n) && (n <=? N)) n
  | Rtab n => only_if (c + n <=? N) (N - n)
  | Any B => only_if ((c <? N) && inside B c) (c + 1)
  | Notany B => only_if ((c <? N) && outside B c) (c + 1)
  | Span B => let d := hd N (positions (outside B) c) in only_if (c <? d) d
  | Break B => firstn 1 (positions (inside B) c)
  | Breakx B => positions (inside B) c
  | Arb => seq c (S N - c)
  | Bal => filter (fun d => balanced 0 (firstn (d - c) (skipn c subject))) (seq (S c) (N - c))
  | Arbno p => repeated (ends p) (S N) c
  | Once p => firstn 1 (ends p c)
  | Fail => []
  | Cond p _ => ends p c
  end.
(* ANCHOR_END: ends *)

Lemma in_only_if condition d e : In e (only_if condition d) <-> condition = true /\ e = d.
Proof. destruct condition; simpl; intuition congruence. Qed.

Lemma in_positions test c d : In d (positions test c) <-> c <= d < N /\ test d = true.
Proof. unfold positions. rewrite filter_In, in_seq. intuition lia. Qed.

Lemma in_firstn_1 (d : nat) ds : In d (firstn 1 ds) -> In d ds.
Proof. destruct ds; simpl; tauto. Qed.

Lemma prefix_length s : forall t, is_prefix s t = true -> length s <= length t.
Proof.
  induction s as [|a s IH]; intros [|b t] H; simpl in *; try lia; try discriminate.
  apply andb_prop in H as [_ H]. apply IH in H. lia.
Qed.

Definition forward (step : nat -> list nat) := forall c d, c <= N -> In d (step c) -> c <= d <= N.

Lemma repeated_forward step n : forward step -> forward (repeated step n).
Proof.
  intro F. induction n as [|n IH]; intros c d L [<-|H]; try lia; [destruct H|].
  apply in_flat_map in H as (e & He & H). apply F in He; trivial.
  destruct (e =? c); [destruct H as [<-|[]]|apply IH in H]; lia.
Qed.

Lemma run_bounds test c : c <= N -> c <= hd N (positions test c) <= N.
Proof.
  intro L. pose proof (in_positions test c) as H. destruct (positions test c) as [|d ds]; simpl; [lia|].
  destruct (proj1 (H d)); simpl; auto. lia.
Qed.

(* ANCHOR: least *)
Theorem an_alternative_has_the_least_length : forall p c d,
  c <= N -> In d (ends p c) -> c + least p <= d <= N.
(* ANCHOR_END: least *)
Proof.
  induction p; intros c d L H; cbn [ends least] in *;
    try (apply in_only_if in H as [H ->];
         rewrite ?andb_true_iff, ?Nat.leb_le, ?Nat.ltb_lt, ?Nat.eqb_eq in H; try lia).
  - apply prefix_length in H. rewrite skipn_length in H. lia.
  - apply in_flat_map in H as (e & H1 & H2). apply IHp1 in H1; trivial. apply IHp2 in H2; lia.
  - apply in_app_or in H as [H|H]; [apply IHp1 in H|apply IHp2 in H]; lia.
  - pose proof (run_bounds (outside B) c). lia.
  - apply in_firstn_1, in_positions in H. lia.
  - apply in_positions in H. lia.
  - apply in_seq in H. lia.
  - apply filter_In in H as [H _]. apply in_seq in H. lia.
  - apply repeated_forward in H; try lia. intros a b La Hb. apply IHp in Hb; lia.
  - apply in_firstn_1 in H. auto.
  - destruct H.
  - auto.
Qed.

Lemma ends_forward p : forward (ends p).
Proof. intros c d L H. apply an_alternative_has_the_least_length in H; lia. Qed.

Lemma flat_map_agree (f g : nat -> list nat) ds : (forall d, In d ds -> f d = g d) -> flat_map f ds = flat_map g ds.
Proof. induction ds; simpl; intro H; [|rewrite H, IHds]; auto. Qed.

Lemma enough_repetitions step : forward step ->
  forall n m c, c <= N -> N - c < n -> N - c < m -> repeated step n c = repeated step m c.
Proof.
  intro F. induction n as [|n IH]; intros [|m] c L Hn Hm; try lia. simpl. f_equal.
  apply flat_map_agree. intros d H. apply F in H; trivial.
  destruct (Nat.eqb_spec d c); [|apply IH]; trivial; lia.
Qed.

(** The bound on repetitions in [ends] is never reached. *)
(* ANCHOR: arbno *)
Theorem arbno_is_as_in_the_book : forall p c, c <= N ->
  ends (Arbno p) c = c :: flat_map (fun d => if d =? c then [c] else ends (Arbno p) d) (ends p c).
(* ANCHOR_END: arbno *)
Proof.
  intros p c L. cbn [ends]. rewrite (enough_repetitions _ (ends_forward p) (S N) (S (S N))) by lia. reflexivity.
Qed.

End Patterns.

Section First.
Context {A B : Type}.
Implicit Type K : A -> option B.

Lemma first_none K ds : first K ds = None <-> forall d, In d ds -> K d = None.
Proof.
  induction ds as [|d ds IH]; simpl; [tauto|]. destruct (K d) eqn:E.
  - split; [discriminate|]. intro H. rewrite <- E. auto.
  - rewrite IH. split; [intros H e [<-|]|]; auto.
Qed.

Lemma first_app K ds es :
  first K (ds ++ es) = match first K ds with None => first K es | answer => answer end.
Proof. induction ds as [|d ds IH]; simpl; [|destruct (K d)]; auto. Qed.

Lemma first_one K d : first K [d] = K d.
Proof. simpl. destruct (K d); auto. Qed.
End First.
