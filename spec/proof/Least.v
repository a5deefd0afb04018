(** The search returns the least tuple, and fails exactly when there is no solution. *)

From Coq Require Import List Lia PeanoNat.
From Smal Require Import Tuples Search.
Import ListNotations.

Section Least.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}).
Notation string := (list symbol).
Notation search := (search same).
Implicit Types (s subject : string) (x y : @tuple symbol).

Lemma solution_cons p pattern s u t x :
  solution (p :: pattern) s ((u, t) :: x) <->
  exists rest, stands p s u t rest /\ solution pattern rest x.
Proof.
  unfold solution, stands. simpl. split.
  - intros [F [rest ->]]. inversion F; subst. exists (weave pattern x ++ rest).
    rewrite <- !app_assoc. eauto.
  - intros (rest & [-> N] & F & rest' & ->). split; [auto|].
    exists rest'. rewrite <- !app_assoc. reflexivity.
Qed.

(** More text in front does no harm: U₁ takes it. *)
Lemma solution_after pattern gap s x :
  solution pattern s x -> exists y, solution pattern (gap ++ s) y.
Proof.
  intros [F [rest ->]]. destruct F as [|p [u t] pattern x N F].
  - exists []. split; [constructor|]. eexists. reflexivity.
  - exists ((gap ++ u, t) :: x). split; [auto|].
    exists rest. simpl. rewrite <- !app_assoc. reflexivity.
Qed.

Lemma search_sound pattern : forall s x, search pattern s = Some x -> solution pattern s x.
Proof.
  induction pattern as [|p pattern IH]; intros s x H; simpl in H.
  - injection H as <-. split; [constructor|]. exists s. reflexivity.
  - destruct (step same p s) as [[u [t rest]]|] eqn:S; [|discriminate].
    destruct (search pattern rest) as [x'|] eqn:R; [|discriminate]. injection H as <-.
    apply solution_cons. exists rest. split; [eapply step_sound|]; eauto.
Qed.

Lemma same_prefix (a b c d : string) : a ++ b = c ++ d -> length a = length c -> a = c /\ b = d.
Proof.
  intros E N. apply longer_suffix in E as (gap & -> & ->); [|lia].
  rewrite app_length in N. destruct gap; [|simpl in N; lia]. rewrite app_nil_r. auto.
Qed.

Lemma search_first pattern : forall s y, solution pattern s y ->
  exists x, search pattern s = Some x /\ (x = y \/ shorter x y).
Proof.
  induction pattern as [|p pattern IH]; intros s y Y.
  - destruct Y as [F _]. inversion F. exists []. auto.
  - destruct y as [|[u' t'] y]; [destruct Y as [F _]; inversion F|].
    apply solution_cons in Y as (rest' & P & Y).
    destruct (step_first same _ _ _ _ _ P) as (u & t & rest & S & Start & Stop).
    simpl. rewrite S. apply step_sound in S as [E _]. destruct P as [E' _]. rewrite E' in E.
    symmetry in E. clear E'.
    (* The step ends no later than y's first pair does, so the other patterns still fit. *)
    assert (Found : exists x, search pattern rest = Some x).
    { rewrite !app_assoc in E.
      apply longer_suffix in E as (gap & _ & ->); [|rewrite !app_length; lia].
      destruct (solution_after _ gap _ _ Y) as [z Z]. destruct (IH _ _ Z) as (x & X & _).
      eauto. }
    destruct Found as [x X]. rewrite X. eexists. split; [reflexivity|].
    destruct (Nat.eq_dec (length u) (length u')) as [U|U].
    2: { right. exists [], (length u), (length u'). do 2 eexists.
         split; [reflexivity|]. split; [reflexivity|lia]. }
    apply same_prefix in E as [<- E]; [|exact U]. apply app_inv_head in E.
    destruct (Nat.eq_dec (length t) (length t')) as [T|T].
    2: { right. exists [length u], (length t), (length t'). do 2 eexists.
         split; [reflexivity|]. split; [reflexivity|lia]. }
    apply same_prefix in E as [<- E]; [|exact T]. apply app_inv_head in E as <-.
    destruct (IH _ _ Y) as (x' & X' & Order). rewrite X in X'. injection X' as <-.
    destruct Order as [->|(front & a & b & after_a & after_b & A & B & Less)]; [auto|].
    right. exists (length u :: length t :: front), a, b, after_a, after_b.
    simpl. rewrite A, B. auto.
Qed.

Lemma shorter_asymmetric x y : shorter x y -> ~ shorter y x.
Proof.
  intros (f & a & b & ra & rb & A & B & L) (f' & a' & b' & ra' & rb' & A' & B' & L').
  rewrite A in B'. rewrite B in A'. clear A B. revert f' A' B'.
  induction f as [|n f IH]; intros [|n' f'] A B; simpl in *;
    injection A as ? A; injection B as ? B; try lia. eauto.
Qed.

(* ANCHOR: finds *)
Theorem search_finds_the_least pattern subject x :
  search pattern subject = Some x <-> least pattern subject x.
(* ANCHOR_END: finds *)
Proof.
  assert (Least : forall x, search pattern subject = Some x -> least pattern subject x).
  { intros z Z. split; [apply search_sound, Z|]. intros y Y.
    destruct (search_first _ _ _ Y) as (z' & Z' & Order). congruence. }
  split; [apply Least|]. intros [X Min].
  destruct (search_first _ _ _ X) as (z & Z & [->|Less]); [exact Z|].
  destruct (Min z (search_sound _ _ _ Z)) as [->|More]; [exact Z|].
  destruct (shorter_asymmetric _ _ Less More).
Qed.

(* ANCHOR: fails *)
Theorem search_fails_iff_no_solution pattern subject :
  search pattern subject = None <-> forall x, ~ solution pattern subject x.
(* ANCHOR_END: fails *)
Proof.
  split.
  - intros H y Y. destruct (search_first _ _ _ Y) as (x & X & _). congruence.
  - intros H. destruct (search pattern subject) as [x|] eqn:X; [|reflexivity].
    destruct (H x (search_sound _ _ _ X)).
Qed.

(* ANCHOR: unique *)
Theorem least_is_unique pattern subject x y :
  least pattern subject x -> least pattern subject y -> x = y.
(* ANCHOR_END: unique *)
Proof. rewrite <- !search_finds_the_least. congruence. Qed.

End Least.
