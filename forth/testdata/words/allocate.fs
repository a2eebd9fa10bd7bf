\ The Memory-allocation word set.
0 value block
t{ here  10 allocate swap to block  swap here = -> 0 true }t
t{ block aligned -> block }t
t{ s" abcdefghij" block swap move  block 5000 resize swap to block -> 0 }t
t{ block 4 resize swap to block  block 4 s" abcd" compare -> 0 0 }t
t{ block free -> 0 }t
t{ -1 allocate nip 0= -> false }t
t{ 0 allocate throw free -> 0 }t

\ Blocks come, grow, shrink and go at random, and each keeps its own bytes.
variable seed  1 seed !
: random ( n -- u )  seed @ 75 * 74 + 65537 mod  dup seed !  swap mod ;
create slots  64 2* cells allot  slots 64 2* cells erase
: slot ( n -- addr )  2* cells slots + ;
: check ( addr u n -- )  -rot over + swap ?do  dup i c@ <> abort" a block was overwritten"  loop drop ;
: size ( -- u )  4 random if 40 else 900 then random 1+ ;
: stir ( n -- )
   >r  r@ slot 2@ r@ check  r@ slot 2@ drop 0= if
      size dup allocate throw swap
   else 2 random if
      r@ slot 2@ drop free throw  0 0
   else
      r@ slot 2@ size >r swap r@ resize throw  dup rot r@ min r> r@ swap >r check r>
   then then
   2dup r@ fill  r> slot 2! ;
: churn ( -- )  400 0 do 64 random stir loop ;
: release ( -- )  64 0 do  i slot 2@ drop ?dup if free throw then  loop ;
t{ unused churn release unused - -> 0 }t
