(** The invariants of the store as programs, so that a test can ask whether a real state meets them. *)

From Coq Require Import List Lia PeanoNat Bool.
From Smal Require Import Store CompressByTable CompressByItems.
Import ListNotations.

Definition check_items s :=
  (base s <=? length (area s)) &&
  forallb (fun x => (stop x <=? length (area s)) && ((stop x <=? base s) || (base s <=? position x))) (items s).

Definition equal x y := (position x =? position y) && (size x =? size y).
Definition are_apart x y := (word_end x <=? position y) || (word_end y <=? position x).
Definition is_in_work_area s x :=
  (base s <=? position x) && (position x mod 5 =? 0) && (0 <? size x) && (word_end x <=? length (area s)).
Definition all_pairs (test : section -> section -> bool) xs ys := forallb (fun x => forallb (test x) ys) xs.

Fixpoint distinct xs :=
  match xs with x :: rest => negb (existsb (equal x) rest) && distinct rest | [] => true end.

(** Division is slow on unary numbers, so each [word_end] is computed once. *)
Definition covers xs cells :=
  let words := map (fun x => (position x, word_end x)) xs in
  forallb (fun c => existsb (fun w => if c <? snd w then fst w <=? c else false) words) cells.

Definition check_table s :=
  (base s mod 5 =? 0) && (length (area s) mod 5 =? 0) && (base s <=? length (area s)) &&
  forallb (fun x => (stop x <=? base s) || is_in_work_area s x) (items s) &&
  all_pairs (fun x y => (stop x <=? base s) || (equal x y || are_apart x y)) (items s) (items s) &&
  forallb (is_in_work_area s) (free_table s) &&
  all_pairs are_apart (free_table s) (items s) &&
  distinct (free_table s) &&
  all_pairs (fun f g => equal f g || are_apart f g) (free_table s) (free_table s) &&
  covers (items s ++ free_table s) (seq (base s) (length (area s) - base s)).

Lemma equal_spec x y : equal x y = true <-> x = y.
Proof.
  destruct x, y. unfold equal. simpl. rewrite andb_true_iff, !Nat.eqb_eq.
  split; [intros [-> ->]|intros [= -> ->]]; auto.
Qed.

Lemma are_apart_sound x y : are_apart x y = true -> apart x y.
Proof. intros [H%Nat.leb_le|H%Nat.leb_le]%orb_prop; [left|right]; exact H. Qed.

Lemma is_in_work_area_sound s x : is_in_work_area s x = true -> in_work_area s x.
Proof.
  intros [[[?%Nat.leb_le ?%Nat.eqb_eq]%andb_prop ?%Nat.ltb_lt]%andb_prop ?%Nat.leb_le]%andb_prop.
  repeat split; assumption.
Qed.

Lemma all_sound {A} (test : A -> bool) xs : forallb test xs = true -> forall x, In x xs -> test x = true.
Proof. apply forallb_forall. Qed.

Lemma all_pairs_sound test xs ys :
  all_pairs test xs ys = true -> forall x y, In x xs -> In y ys -> test x y = true.
Proof. intros H x y X. apply all_sound, (all_sound _ _ H x X). Qed.

Lemma distinct_sound xs : distinct xs = true -> NoDup xs.
Proof.
  induction xs as [|x xs IH]; [constructor|]. intros [N D]%andb_prop. constructor; [|auto].
  intros X. rewrite (proj2 (existsb_exists _ _)) in N; [discriminate|].
  exists x. split; [exact X|apply equal_spec; reflexivity].
Qed.

Lemma covers_sound xs cells :
  covers xs cells = true -> forall c, In c cells -> exists x, In x xs /\ in_words c x.
Proof.
  intros H c (w & (x & <- & X)%in_map_iff & W)%(all_sound _ _ H)%existsb_exists.
  apply andb_prop in W as [?%Nat.ltb_lt ?%Nat.leb_le]. exists x. repeat split; assumption.
Qed.

(* ANCHOR: table *)
Theorem check_table_is_sound s : check_table s = true -> table_invariant s.
(* ANCHOR_END: table *)
Proof.
  unfold check_table. intros H.
  apply andb_prop in H as [[[[H Unused]%andb_prop Once]%andb_prop Free]%andb_prop Covered].
  apply andb_prop in H as [[[H Items]%andb_prop Apart]%andb_prop Placed].
  apply andb_prop in H as [[?%Nat.eqb_eq ?%Nat.eqb_eq]%andb_prop Base%Nat.leb_le]. split.
  - auto.
  - intros x [?%Nat.leb_le|?%is_in_work_area_sound]%(all_sound _ _ Items)%orb_prop; auto.
  - intros x y X Y. pose proof (all_pairs_sound _ _ _ Apart x y X Y) as A.
    apply orb_prop in A as [?%Nat.leb_le|[?%equal_spec|?%are_apart_sound]%orb_prop]; auto.
  - intros f F. apply is_in_work_area_sound, (all_sound _ _ Placed), F.
  - intros f x F X. apply are_apart_sound, (all_pairs_sound _ _ _ Unused); assumption.
  - apply distinct_sound, Once.
  - intros f g F G. pose proof (all_pairs_sound _ _ _ Free f g F G) as A.
    apply orb_prop in A as [?%equal_spec|?%are_apart_sound]; auto.
  - intros c C. apply (covers_sound _ _ Covered), in_seq. lia.
Qed.

(* ANCHOR: items *)
Theorem check_items_is_sound s : check_items s = true -> items_invariant s.
(* ANCHOR_END: items *)
Proof.
  intros [Base%Nat.leb_le Items]%andb_prop. split; [exact Base|]. intros x X.
  apply (all_sound _ _ Items), andb_prop in X as [?%Nat.leb_le [?%Nat.leb_le|?%Nat.leb_le]%orb_prop]; auto.
Qed.
