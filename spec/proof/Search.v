(** The left-to-right search, and what one step of it finds. *)

From Coq Require Import List Lia.
From Smal Require Import Tuples.
Import ListNotations.

Notation "'do' x <- e ; k" := (match e with Some x => k | None => None end)
  (at level 200, x pattern, e at level 100, k at level 200).

Section Search.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}).
Notation string := (list symbol).

(* ANCHOR: search *)
(** What follows the delimiter d, if s starts with it. *)
Fixpoint strip (d s : string) : option string :=
  match d, s with
  | [], _ => Some s
  | a :: d', b :: s' => if same a b then strip d' s' else None
  | _, [] => None
  end.

(** The first n symbols, and what follows them. *)
Fixpoint take (n : nat) (s : string) : option (string * string) :=
  match n, s with
  | 0, _ => Some ([], s)
  | S n', a :: s' => do (t, rest) <- take n' s'; Some (a :: t, rest)
  | _, [] => None
  end.

(** The symbols skipped before the first place where [here] succeeds, and its result. *)
Fixpoint seek {A} (here : string -> option A) (s : string) : option (string * A) :=
  match here s, s with
  | Some found, _ => Some ([], found)
  | None, a :: s' => do (u, found) <- seek here s'; Some (a :: u, found)
  | None, [] => None
  end.

Definition window (p : simple_pattern) (n : nat) (s : string) :=
  do s1 <- strip (left_delimiter p) s;
  do (t, s2) <- take n s1;
  do rest <- strip (right_delimiter p) s2;
  Some (t, rest).

(** One simple pattern: U, T, and what is left of the subject. *)
Definition step (p : simple_pattern) (s : string) :=
  match fixed_length p with
  | Some n => seek (window p n) s
  | None =>
      do (u, s1) <- seek (strip (left_delimiter p)) s;
      do found <- seek (strip (right_delimiter p)) s1;
      Some (u, found)
  end.

(** A step, once made, is never undone. *)
Fixpoint search (pattern : list simple_pattern) (s : string) : option tuple :=
  match pattern with
  | [] => Some []
  | p :: pattern' =>
      do (u, (t, rest)) <- step p s;
      do x <- search pattern' rest;
      Some ((u, t) :: x)
  end.
(* ANCHOR_END: search *)

Lemma strip_sound d : forall s rest, strip d s = Some rest -> s = d ++ rest.
Proof.
  induction d as [|a d IH]; intros [|b s] rest H; simpl in *; try congruence.
  destruct (same a b); [|discriminate]. f_equal; auto.
Qed.

Lemma strip_complete d rest : strip d (d ++ rest) = Some rest.
Proof.
  induction d as [|a d IH]; simpl; [reflexivity|]. destruct (same a a); congruence.
Qed.

Lemma take_sound n : forall s t rest,
  take n s = Some (t, rest) -> s = t ++ rest /\ length t = n.
Proof.
  induction n as [|n IH]; intros s t rest H; simpl in H.
  - injection H as <- <-. auto.
  - destruct s as [|a s]; [discriminate|].
    destruct (take n s) as [[t' rest']|] eqn:E; [|discriminate].
    injection H as <- <-. destruct (IH _ _ _ E) as [-> <-]. auto.
Qed.

Lemma take_complete t rest : take (length t) (t ++ rest) = Some (t, rest).
Proof. induction t as [|a t IH]; simpl; [|rewrite IH]; reflexivity. Qed.

Lemma seek_sound {A} (here : string -> option A) : forall s u found,
  seek here s = Some (u, found) -> exists s', s = u ++ s' /\ here s' = Some found.
Proof.
  induction s as [|a s IH]; intros u found H; simpl in H;
    destruct (here _) eqn:E in H; try discriminate.
  1, 2: injection H as <- <-; eexists; split; [reflexivity|exact E].
  destruct (seek here s) as [[u' found']|]; [|discriminate]. injection H as <- <-.
  destruct (IH _ _ eq_refl) as (s' & -> & F). exists s'. auto.
Qed.

(** Where [here] succeeds somewhere, [seek] stops there or earlier. *)
Lemma seek_first {A} (here : string -> option A) s' found' : here s' = Some found' ->
  forall u', exists u gap found,
    seek here (u' ++ s') = Some (u, found) /\ u' = u ++ gap /\ here (gap ++ s') = Some found.
Proof.
  intros H u'. induction u' as [|a u' IH].
  - exists [], [], found'. simpl. destruct s'; simpl; rewrite H; auto.
  - simpl. destruct (here (a :: u' ++ s')) as [found|] eqn:E.
    + exists [], (a :: u'), found. auto.
    + destruct IH as (u & gap & found & -> & -> & F). exists (a :: u), gap, found. auto.
Qed.

Lemma window_sound p n s t rest : window p n s = Some (t, rest) ->
  s = left_delimiter p ++ t ++ right_delimiter p ++ rest /\ length t = n.
Proof.
  unfold window. intros H.
  destruct (strip _ s) as [s1|] eqn:L; [|discriminate].
  destruct (take n s1) as [[t' s2]|] eqn:T; [|discriminate].
  destruct (strip _ s2) as [rest'|] eqn:R; [|discriminate].
  injection H as -> ->. apply strip_sound in L, R. apply take_sound in T as [T N].
  subst. auto.
Qed.

(** The simple pattern p stands in s after u, with the hole t, and rest follows it. *)
Definition stands (p : simple_pattern) (s u t rest : string) : Prop :=
  s = u ++ left_delimiter p ++ t ++ right_delimiter p ++ rest /\ has_length p t.

Lemma step_sound p s u t rest : step p s = Some (u, (t, rest)) -> stands p s u t rest.
Proof.
  unfold step, stands, has_length. destruct (fixed_length p) as [n|]; intros H.
  - apply seek_sound in H as (s' & -> & W). apply window_sound in W as [-> <-].
    split; congruence.
  - destruct (seek _ s) as [[u' s1]|] eqn:L; [|discriminate].
    destruct (seek _ s1) as [found|] eqn:R; [|discriminate]. injection H as -> ->.
    apply seek_sound in L as (s2 & -> & L), R as (s3 & -> & R).
    apply strip_sound in L, R. subst. split; congruence.
Qed.

Lemma longer_suffix (a : string) : forall b c d,
  a ++ b = c ++ d -> length a <= length c -> exists gap, c = a ++ gap /\ b = gap ++ d.
Proof.
  induction a as [|x a IH]; intros b c d E N.
  - exists c. auto.
  - destruct c as [|y c]; simpl in *; [lia|]. injection E as -> E.
    destruct (IH _ _ _ E) as (gap & -> & ->); [lia|]. exists gap. auto.
Qed.

(** Of all the places where p stands, the step takes the one that comes first in the order
    of tuples, and that one also ends first. *)
Lemma step_first p s u' t' rest' : stands p s u' t' rest' ->
  exists u t rest, step p s = Some (u, (t, rest)) /\
    length u <= length u' /\ length u + length t <= length u' + length t'.
Proof.
  unfold step, stands, has_length. intros [-> N].
  destruct (fixed_length p) as [n|].
  - specialize (N n eq_refl).
    assert (W : window p n (left_delimiter p ++ t' ++ right_delimiter p ++ rest')
                = Some (t', rest')).
    { unfold window. subst n. rewrite strip_complete, take_complete, strip_complete.
      reflexivity. }
    destruct (seek_first _ _ _ W u') as (u & gap & [t rest] & -> & -> & F).
    apply window_sound in F as [_ F].
    exists u, t, rest. rewrite app_length. split; [reflexivity|lia].
  - destruct (seek_first _ _ _
      (strip_complete (left_delimiter p) (t' ++ right_delimiter p ++ rest')) u')
      as (u & gap & s1 & -> & -> & F).
    apply strip_sound in F. symmetry in F. do 2 rewrite app_assoc in F.
    (* The right delimiter of the later place still lies ahead. *)
    apply longer_suffix in F as (hole & E & ->); [|rewrite !app_length; lia].
    destruct (seek_first _ _ _ (strip_complete (right_delimiter p) rest') hole)
      as (t & gap' & rest & -> & -> & _).
    exists u, t, rest. apply (f_equal (@length _)) in E. rewrite !app_length in *.
    split; [reflexivity|lia].
Qed.

End Search.
