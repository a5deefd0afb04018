(** A store of each geometry that meets its invariant, and what compress makes of it. *)

From Coq Require Import List Strings.String.
From Smal Require Import Sorting Store Runs CompressByTable CompressByItems StoreCheck.
Import ListNotations.

(** In these texts an underscore stands for [ROOM]. *)
Definition text s := map (fun b => match b with x5f => ROOM | _ => b end) (list_byte_of_string s).

(* ANCHOR: table *)
(** A constant, two variables that share "seven", one that holds "six", and two free sections. *)
Definition drum := Store (text "one..old..sevengarbage...six..") 5
  [At 0 3; At 10 5; At 10 5; At 25 3] [At 15 7; At 5 3].

Example drum_compressed : check_table drum = true /\
  compress_by_table insertion_sort drum =
    Store (text "one..sevensix..") 5 [At 0 3; At 5 5; At 5 5; At 10 3] [].
(* ANCHOR_END: table *)
Proof. split; reflexivity. Qed.

(* ANCHOR: items *)
(** A constant, "yz", "abcd" and "cdef" which overlap, and an empty value. [ROOM] is written _. *)
Definition heap := Store (text "oneold_abcdef_____oldyz_") 3
  [At 0 3; At 21 2; At 7 4; At 9 4; At 19 0] [At 3 3].

Example heap_compressed : check_items heap = true /\
  compress_by_items insertion_sort Keep 4 heap =
    Store (text "one_abcdef___yz") 3 [At 0 3; At 13 2; At 4 4; At 6 4; At 0 0] [] /\
  compress_by_items insertion_sort Drop 4 heap =
    Store (text "oneabcdefyz") 3 [At 0 3; At 9 2; At 3 4; At 5 4; At 0 0] [].
(* ANCHOR_END: items *)
Proof. repeat split; reflexivity. Qed.
