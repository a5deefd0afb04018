(** The paper's compress, which goes by the free table: [compress_by_table] in the engine. *)

From Coq Require Import List Lia PeanoNat Bool Permutation Sorted.
From Smal Require Import Sorting Store.
Import ListNotations.

(* ANCHOR: compress *)
(** The end of the last word that a section touches. *)
Definition word_end x := (stop x + 4) / 5 * 5.

(** Takes the words of the section f out of the area, and lowers the items above them. *)
Definition close s f :=
  let move x := if word_end f <=? position x then lower (word_end f - position f) x else x in
  Store (firstn (position f) (area s) ++ skipn (word_end f) (area s)) (base s)
        (map move (items s)) (removelast (free_table s)).

(** Sorts the table, and closes its sections from the last to the first. *)
Definition compress_by_table (sort : sorter) s :=
  let table := sort _ position (free_table s) in
  fold_left close (rev table) (Store (area s) (base s) (items s) table).
(* ANCHOR_END: compress *)

(* ANCHOR: invariant *)
Definition in_words cell x := position x <= cell < word_end x.
Definition apart x y := word_end x <= position y \/ word_end y <= position x.
Definition in_work_area s x :=
  base s <= position x /\ position x mod 5 = 0 /\ 0 < size x /\ word_end x <= length (area s).

Record table_invariant s : Prop := {
  whole_words : base s mod 5 = 0 /\ length (area s) mod 5 = 0 /\ base s <= length (area s);
  (* An item lies below the base, or is not empty and begins a word of the work area. *)
  items_placed : forall x, In x (items s) -> stop x <= base s \/ in_work_area s x;
  (* Two values in the work area are one and the same, or have no word in common. *)
  items_apart : forall x y, In x (items s) -> In y (items s) ->
    stop x <= base s \/ x = y \/ apart x y;
  (* A free section has no word in common with a value or with another entry of the table. *)
  free_placed : forall f, In f (free_table s) -> in_work_area s f;
  free_unused : forall f x, In f (free_table s) -> In x (items s) -> apart f x;
  free_once : NoDup (free_table s);
  free_apart : forall f g, In f (free_table s) -> In g (free_table s) -> f = g \/ apart f g;
  (* No word has been dropped without an entry in the table. *)
  nothing_lost : forall cell, base s <= cell < length (area s) ->
    exists x, In x (items s ++ free_table s) /\ in_words cell x }.
(* ANCHOR_END: invariant *)

Lemma aligned n : n mod 5 = 0 <-> Nat.divide 5 n.
Proof. apply Nat.mod_divide. discriminate. Qed.

Lemma word_end_spec x : Nat.divide 5 (word_end x) /\ stop x <= word_end x < stop x + 5.
Proof.
  unfold word_end. split; [eexists; reflexivity|].
  pose proof (Nat.div_mod (stop x + 4) 5). pose proof (Nat.mod_upper_bound (stop x + 4) 5). lia.
Qed.

Lemma below_word_end x : position x + size x <= word_end x.
Proof. apply word_end_spec. Qed.

Lemma word_end_least x n : n mod 5 = 0 -> stop x <= n -> word_end x <= n.
Proof. intros [k ->]%aligned. destruct (word_end_spec x) as [[j ->] ?]. lia. Qed.

Lemma word_end_lower d x : Nat.divide 5 d -> d <= position x -> word_end (lower d x) = word_end x - d.
Proof.
  intros [k ->]. destruct (word_end_spec x) as [[i ->] H], (word_end_spec (lower (k * 5) x)) as [[j ->] H'].
  unfold stop in *. cbn [lower position size] in H'. lia.
Qed.

(** Closing the highest section of the table leaves the others where they are. *)
Section Close.
Variables (s : store) (rest : list section) (f : section).
Hypothesis I : table_invariant s.
Hypothesis Table : free_table s = rest ++ [f].
Hypothesis Highest : forall g, In g rest -> position g <= position f.

Let d := word_end f - position f.
Let move x := if word_end f <=? position x then lower d x else x.

Lemma f_free : In f (free_table s).
Proof. rewrite Table. apply in_elt. Qed.

Lemma rest_free g : In g rest -> In g (free_table s).
Proof. rewrite Table. auto using in_or_app. Qed.

Lemma f_bounds :
  base s <= position f /\ 0 < d /\ position f + d = word_end f /\ word_end f <= length (area s).
Proof. destruct (free_placed s I f f_free) as (? & _ & ? & ?). pose proof (below_word_end f). lia. Qed.

Lemma d_words : Nat.divide 5 d.
Proof. apply Nat.divide_sub_r; [apply word_end_spec|apply aligned, (free_placed s I f f_free)]. Qed.

Lemma close_length : length (area (close s f)) + d = length (area s).
Proof. pose proof f_bounds. cbn [close area]. rewrite app_length, skipn_length, firstn_length_le; lia. Qed.

Lemma close_table : free_table (close s f) = rest.
Proof. cbn [close free_table]. rewrite Table. apply removelast_last. Qed.

Lemma close_below cell : cell < position f -> byte_at (close s f) cell = byte_at s cell.
Proof.
  pose proof f_bounds. intros. unfold byte_at. cbn [close area].
  rewrite app_nth1 by (rewrite firstn_length_le; lia). apply nth_firstn. assumption.
Qed.

Lemma close_above cell : position f <= cell -> byte_at (close s f) cell = byte_at s (cell + d).
Proof.
  pose proof f_bounds. intros. unfold byte_at. cbn [close area].
  rewrite app_nth2; rewrite firstn_length_le by lia; [|lia]. rewrite nth_skipn. f_equal. lia.
Qed.

Lemma move_size x : size (move x) = size x.
Proof. unfold move. destruct (_ <=? _); reflexivity. Qed.

Lemma move_cases x : apart f x ->
  word_end x <= position f /\ move x = x \/
  word_end f <= position x /\ position (move x) + d = position x /\ word_end (move x) + d = word_end x.
Proof.
  pose proof f_bounds. pose proof (below_word_end x). unfold apart, move. intros A.
  destruct (Nat.leb_spec (word_end f) (position x)); [right|left; split; [lia|reflexivity]].
  rewrite (word_end_lower d x d_words) by lia. cbn [lower position]. lia.
Qed.

Lemma item_cases x : In x (items s) ->
  word_end x <= position f /\ move x = x \/
  word_end f <= position x /\ position (move x) + d = position x /\ word_end (move x) + d = word_end x.
Proof. intros X. apply move_cases, (free_unused s I f x f_free X). Qed.

Lemma rest_below g : In g rest -> word_end g <= position f.
Proof.
  intros G. destruct (free_apart s I f g f_free (rest_free g G)) as [<-|[A|A]]; [| |exact A].
  - pose proof (free_once s I) as N. rewrite Table in N. apply NoDup_remove_2 in N.
    rewrite app_nil_r in N. contradiction.
  - pose proof (Highest g G). pose proof f_bounds. lia.
Qed.

Lemma close_items x' : In x' (items (close s f)) -> exists x, move x = x' /\ In x (items s).
Proof. apply in_map_iff. Qed.

Lemma close_invariant : table_invariant (close s f).
Proof.
  pose proof f_bounds as F. pose proof close_length as L.
  split; unfold in_work_area; rewrite ?close_table; change (base (close s f)) with (base s).
  - destruct (whole_words s I) as (B & A & _). split; [exact B|]. split; [|clear A B; lia].
    rewrite <- (Nat.add_sub (length _) d), L. apply aligned, Nat.divide_sub_r; [apply aligned, A|apply d_words].
  - intros ? (x & <- & X)%close_items. pose proof (below_word_end x).
    destruct (item_cases x X) as [[? ->]|(? & P & ?)], (items_placed s I x X) as [C|(? & A & ? & ?)].
    + left. exact C.
    + right. repeat split; auto. clear A. lia.
    + exfalso. unfold stop in C. lia.
    + right. rewrite move_size. repeat split; try (clear A; lia).
      rewrite <- (Nat.add_sub (position _) d), P.
      apply aligned, Nat.divide_sub_r; [apply aligned, A|apply d_words].
  - intros ? ? (x & <- & X)%close_items (y & <- & Y)%close_items.
    destruct (items_apart s I x y X Y) as [C|[->|A]]; [left|auto|right; right].
    + destruct (item_cases x X) as [[_ ->]|?]; [exact C|unfold stop in C; lia].
    + pose proof (below_word_end x). pose proof (below_word_end y). unfold apart in *.
      destruct (item_cases x X) as [[? ->]|?], (item_cases y Y) as [[? ->]|?]; lia.
  - intros g G. destruct (free_placed s I g (rest_free g G)) as (? & A & ? & _).
    pose proof (rest_below g G). repeat split; auto. clear A. lia.
  - intros g ? G (x & <- & X)%close_items. pose proof (rest_below g G).
    destruct (item_cases x X) as [[_ ->]|?]; [apply I; auto using rest_free|left; lia].
  - pose proof (free_once s I) as N. rewrite Table in N. apply NoDup_remove_1 in N.
    rewrite app_nil_r in N. exact N.
  - intros. apply I; apply rest_free; assumption.
  - intros cell C. set (old := if cell <? position f then cell else cell + d).
    assert (Old : cell < position f /\ old = cell \/ position f <= cell /\ old = cell + d).
    { unfold old. destruct (Nat.ltb_spec cell (position f)); auto. }
    clearbody old. destruct (nothing_lost s I old) as (x & X & W); [lia|]. unfold in_words in *.
    rewrite Table in X. apply in_app_or in X as [X|[X|[<-|[]]]%in_app_or]; [| |lia].
    + exists (move x). split; [apply in_or_app; left; apply (in_map move), X|].
      destruct (item_cases x X) as [[? ->]|?]; lia.
    + exists x. split; [auto using in_or_app|]. pose proof (rest_below x X). lia.
Qed.

Lemma items_fit t : table_invariant t -> forall v, stop (item t v) <= length (area t).
Proof.
  intros T. apply (every_item (fun x => stop x <= _)); [apply Nat.le_0_l|]. intros x X.
  destruct (whole_words t T) as (_ & _ & ?), (word_end_spec x) as [_ ?].
  destruct (items_placed t T x X) as [?|(_ & _ & _ & ?)]; lia.
Qed.

Lemma close_keeps : keeps s (close s f).
Proof.
  pose proof f_bounds as F. pose proof close_length as L.
  assert (Item : forall v, item (close s f) v = move (item s v)).
  { intros v. apply (nth_map_items move). unfold move. destruct (_ <=? _); reflexivity. }
  assert (Apart : forall v, apart f (item s v)).
  { apply every_item; [right; apply Nat.le_0_l|]. intros x. apply I, f_free. }
  apply keeps_by_cells; auto using items_fit, close_invariant.
  - cbn [close items]. rewrite map_map. apply map_ext, move_size.
  - lia.
  - intros. apply close_below. lia.
  - intros v m M. rewrite Item. pose proof (below_word_end (item s v)).
    destruct (move_cases _ (Apart v)) as [[? ->]|?]; [apply close_below; lia|].
    rewrite close_above by lia. f_equal. lia.
  - intros v m w n M N. rewrite !Item.
    pose proof (below_word_end (item s v)). pose proof (below_word_end (item s w)).
    destruct (move_cases _ (Apart v)) as [[? ->]|?], (move_cases _ (Apart w)) as [[? ->]|?]; lia.
Qed.

End Close.

Lemma close_all table : forall s, table_invariant s -> free_table s = table ->
  StronglySorted (fun f g => position f <= position g) table ->
  let s' := fold_left close (rev table) s in keeps s s' /\ free_table s' = [] /\ table_invariant s'.
Proof.
  induction table as [|f rest IH] using rev_ind; intros s I T S; [simpl; auto using keeps_refl|].
  rewrite rev_unit. apply sorted_app in S as (S & _ & Order).
  assert (Highest : forall g, In g rest -> position g <= position f) by (simpl in Order; auto).
  destruct (IH (close s f)) as [K R]; eauto using close_invariant, close_table.
  split; [|exact R]. eapply keeps_trans; [eapply close_keeps|]; eauto.
Qed.

Lemma reorder_table s table : Permutation (free_table s) table -> table_invariant s ->
  table_invariant (Store (area s) (base s) (items s) table).
Proof.
  intros P [W IP IA FP FU FO FA NL]. pose proof (fun x => Permutation_in x (Permutation_sym P)).
  split; cbn [area base items free_table]; auto.
  - intros f F. apply FP. auto.
  - exact (Permutation_NoDup P FO).
  - intros cell C. destruct (NL cell C) as (x & X & ?). exists x. split; [|assumption].
    exact (Permutation_in x (Permutation_app_head _ P) X).
Qed.

(* ANCHOR: correct *)
Theorem compress_by_table_is_correct sort s :
  sorts sort -> table_invariant s ->
  let s' := compress_by_table sort s in
  keeps s s' /\
  (forall cell, base s' <= cell < length (area s') -> exists x, In x (items s') /\ in_words cell x) /\
  free_table s' = [] /\
  table_invariant s'.
(* ANCHOR_END: correct *)
Proof.
  intros Sort I s'. destruct (Sort _ position (free_table s)) as [P S].
  destruct (close_all _ _ (reorder_table s _ P I) eq_refl S) as (K & E & I').
  change (fold_left _ _ _) with s' in *. split; [destruct K; split; assumption|]. split; [|auto].
  intros cell C. rewrite <- (app_nil_r (items s')), <- E. apply I', C.
Qed.
