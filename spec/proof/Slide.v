(** The engine's matcher, src/smal/engine/automaton, function by function. Each Rust loop is a
    recursive function, with fuel where its end is not plain to see.

    This file has definitions only. The theorems about them are in Linear.v. *)

From Coq Require Import List PeanoNat.
From Smal Require Import Tuples Steps.
Import ListNotations.

Section Slide.
Context {symbol : Type} (same : forall a b : symbol, {a = b} + {a <> b}).
Notation string := (list symbol).

(* ANCHOR: period *)
(** The longest border of a prefix of d, given that of the prefix without its last symbol a. *)
Fixpoint next_border fuel (d : string) (borders : list nat) (a : symbol) (border : nat) :=
  match fuel with 0 => halt OutOfFuel | S fuel =>
    let* _ := perform Border border 0 (Return tt) in
    let* b := index d border in
    if same b a then ret (border + 1) else
    if border =? 0 then ret 0 else
    let* border := index borders (border - 1) in
    next_border fuel d borders a border
  end.

Fixpoint last_border (d unread : string) (borders : list nat) (border : nat) :=
  match unread with
  | [] => ret border
  | a :: unread =>
      let* border := next_border (length d) d borders a border in
      last_border d unread (borders ++ [border]) border
  end.

Definition period (d : string) :=
  let* border := last_border d (tl d) [0] 0 in subtract (length d) border.
(* ANCHOR_END: period *)

(** The bytes that a symbol takes in UTF-8, less one. They only decide which delimiters are short. *)
Context (continuation_bytes : symbol -> nat) (subject : string).
Notation find := (find same subject).
Notation starts_with := (starts_with same subject).
Notation skip := (skip subject).
Notation count := (count subject).

(* ANCHOR: occurrences *)
Inductive occurrences :=
| Short (d : string)
| Long (d : string) (period : nat) (last : option nat).

Definition new_occurrences (d : string) :=
  if length d + list_sum (map continuation_bytes d) <=? 16 then ret (Short d) else
  let* _ := perform Prepare 0 (length d) (Return tt) in
  let* p := period d in
  ret (Long d p None).

Fixpoint first_from_loop fuel (d : string) (period : nat) (last : option nat) (from : nat) :=
  match fuel with 0 => halt OutOfFuel | S fuel =>
    let continue next := first_from_loop fuel d period (Some next) from in
    match last with
    | Some last =>
        if from <=? last then ret last else
        let* repeats := starts_with (skipn (length d - period) d) (last + length d) in
        if repeats then continue (last + period) else let* next := find d from in continue next
    | None => let* next := find d from in continue next
    end
  end.

(** The first occurrence at or after [from], and the new state of the stream. *)
Definition first_from (stream : occurrences) (from : nat) :=
  match stream with
  | Short d => let* i := find d from in ret (i, stream)
  | Long d period last =>
      let* i := first_from_loop (2 + length subject) d period last from in
      ret (i, Long d period (Some i))
  end.
(* ANCHOR_END: occurrences *)

(* ANCHOR: slide *)
(** The hole is start..stop. *)
Fixpoint slide_loop fuel (left : string) (lefts rights : occurrences) (start stop : nat) :=
  match fuel with 0 => halt OutOfFuel | S fuel =>
    let* _ := perform Turn start 0 (Return tt) in
    let* (stop', rights) := first_from rights stop in
    let* moved := count stop stop' in
    let* least_start := skip start moved in
    let* from := subtract least_start (length left) in
    let* (i, lefts) := first_from lefts from in
    let start' := i + length left in
    if start' =? least_start then ret (start', stop') else
    let* moved := count least_start start' in
    let* stop' := skip stop' moved in
    slide_loop fuel left lefts rights start' stop'
  end.

Definition slide (left right : string) (start stop : nat) :=
  let* fits := starts_with right stop in
  if fits then ret (start, stop) else
  let* lefts := new_occurrences left in
  let* rights := new_occurrences right in
  slide_loop (1 + length subject) left lefts rights start stop.
(* ANCHOR_END: slide *)

(* ANCHOR: seek *)
Record stretch := Stretch { whole : nat * nat; hole : nat * nat }.

Definition seek (p : simple_pattern) (from : nat) :=
  let left := left_delimiter p in
  let right := right_delimiter p in
  let* i := find left from in
  let start := i + length left in
  let* (start, stop) :=
    match fixed_length p with
    | None => let* stop := find right start in ret (start, stop)
    | Some n =>
        let* stop := skip start n in
        if length right =? 0 then ret (start, stop) else slide left right start stop
    end in
  let* first := subtract start (length left) in
  ret (Stretch (first, stop + length right) (start, stop)).

Fixpoint chain (pattern : list simple_pattern) (from : nat) :=
  match pattern with
  | [] => ret []
  | p :: pattern =>
      let* found := seek p from in
      let* others := chain pattern (snd (whole found)) in
      ret (found :: others)
  end.
(* ANCHOR_END: seek *)

(* ANCHOR: stretches *)
(** The offsets of L T R, if U begins at [from]. *)
Definition stretch_of (p : @simple_pattern symbol) (from : nat) (u t : string) :=
  let start := from + length u + length (left_delimiter p) in
  let stop := start + length t in
  Stretch (from + length u, stop + length (right_delimiter p)) (start, stop).

Fixpoint stretches_of (pattern : list simple_pattern) (from : nat) (x : tuple) :=
  match pattern, x with
  | p :: pattern, (u, t) :: x =>
      let found := stretch_of p from u t in found :: stretches_of pattern (snd (whole found)) x
  | _, _ => []
  end.
(* ANCHOR_END: stretches *)

(* ANCHOR: size *)
Definition size (p : @simple_pattern symbol) :=
  1 + length (left_delimiter p) + length (right_delimiter p).
(* ANCHOR_END: size *)

End Slide.
