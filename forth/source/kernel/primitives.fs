\ Beetle's instructions as Forth words, and the shortest words made of them.
\ PRIMITIVES and OPCODE look their names up in package isa.

primitives dup drop swap over rot -rot tuck nip pick roll ?dup
primitives < > = <> 0< 0> 0= 0<> u< u>
primitives + - >-< 1+ 1- cell+ cell- * / mod /mod u/mod s/rem 2/ cells
primitives abs negate max min invert and or xor lshift rshift 1lshift 1rshift
primitives @ ! c@ c! +! sp@ sp! rp@ execute @execute
primitives halt lib os link run step
compile-only-primitives >r r> r@ rp! exit (do) unloop j

opcode branch     constant #branch    \ An immediate form is its long form plus 1.
opcode ?branch    constant #?branch
opcode call       constant #call
opcode (loop)     constant #loop
opcode (+loop)    constant #+loop
opcode (literal)  constant #literal
opcode exit       constant #exit
opcode lib        constant #lib
opcode drop       constant #drop
opcode 0=         constant #0=
opcode >r         constant #>r
opcode r>         constant #r>
opcode unloop     constant #unloop
opcode execute    constant #execute
opcode @execute   constant #@execute
opcode 0          constant #zero      \ 0 1 -1 CELL -CELL have consecutive opcodes.

create mnemonics  mnemonics,          \ a counted string for each opcode

0  constant false
-1 constant true
4  constant cell
-4 constant -cell
32 constant bl

$0 constant 'throw
$4 constant 'memory
$C constant '-address

: i       ( -- n ) ( R: n -- n )      r@ ; inline compile-only
: 2dup    ( a b -- a b a b )          over over ; inline 2 takes
: 2drop   ( a b -- )                  drop drop ; inline
: 2*      ( n -- 2n )                 1lshift ; inline 1 takes
: 2@      ( addr -- a b )             dup cell+ @ swap @ ; inline 1 takes
: 2!      ( a b addr -- )             tuck ! cell+ ! ; inline 3 takes
: count   ( addr -- addr+1 char )     dup 1+ swap c@ ; inline 1 takes
: aligned ( addr -- addr' )           3 + -4 and ; inline 1 takes
: bounds  ( addr u -- end addr )      over + swap ; inline 2 takes
: within  ( n low high -- flag )      over - -rot - u> ; inline 3 takes
: /string ( addr u n -- addr' u' )    rot over + -rot - ; inline 3 takes
: umin    ( u1 u2 -- u )              2dup u> if swap then drop ;

: cmove ( from to u -- )  bounds ?do  dup c@ i c! 1+  loop drop ; 3 takes
