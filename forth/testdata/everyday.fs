\ Everyday work, for BenchmarkEveryday. Each word that it names takes gforth-fast a tenth of a second or more.

create here-text  8192 allot   create there-text  8192 allot
variable seed  1 seed !
: random ( -- u )  seed @ 75 * 74 + 65537 mod  dup seed ! ;
: scribble ( -- )  8192 0 do  random 26 mod [char] a +  dup here-text i + c!  there-text i + c!  loop ;  scribble

: moves ( u n -- )  0 do  here-text i 7 and +  there-text 2 pick move  loop drop ;
: fills ( u n -- )  0 do  there-text i 7 and +  over i fill  loop drop ;
: compares ( u n -- )  0 do  here-text over there-text over compare drop  loop drop ;

: move-16   ( -- )  16 10000000 moves ;
: move-256  ( -- )  256 10000000 moves ;
: move-4096 ( -- )  4096 2000000 moves ;
: fill-16   ( -- )  16 10000000 fills ;
: fill-256  ( -- )  256 10000000 fills ;
: fill-4096 ( -- )  4096 2000000 fills ;
: compare-16   ( -- )  16 10000000 compares ;
: compare-1000 ( -- )  1000 4000000 compares ;
: search-1000  ( -- )  20000 0 do  here-text 1000 s" forth" search drop 2drop  loop ;

: products  ( -- )  0 20000000 0 do  i 1234567 um* xor +  loop drop ;
: quotients ( -- )  0 20000000 0 do  i i 255 and 1000003 um/mod xor +  loop drop ;
: scalings  ( -- )  0 20000000 0 do  i 355000 113001 */ +  loop drop ;
: sums      ( -- )  0. 20000000 0 do  i s>d d+  loop 2drop ;

\ Each catches the exception n, or none if n is 0, from one call down or from five.
: raise ( x n -- x' )  throw 1+ ;
: raise-2  raise 1+ ;   : raise-3  raise-2 1+ ;   : raise-4  raise-3 1+ ;   : raise-5  raise-4 1+ ;
: catches ( n xt -- )  10000000 0 do  i 2 pick 2 pick catch if drop then drop  loop 2drop ;

: catch-shallow ( -- )  0 ['] raise catches ;
: catch-deep    ( -- )  0 ['] raise-5 catches ;
: throw-shallow ( -- )  1 ['] raise catches ;
: throw-deep    ( -- )  1 ['] raise-5 catches ;

: print-text    ( -- )  2000000 0 do  here-text 40 type cr  loop ;
: print-chars   ( -- )  5000000 0 do  i 15 and 65 + emit  loop ;
: print-numbers ( -- )  500000 0 do  i .  loop ;

\ The benchmark runs these in a folder of their own, and makes lines.txt.
: write-lines ( -- )
   s" out.txt" w/o create-file throw
   1000000 0 do  here-text i 63 and 2 pick write-line throw  loop  close-file throw ;

: read-lines ( -- )
   s" lines.txt" r/o open-file throw >r
   begin  there-text 200 r@ read-line throw nip  0= until  r> close-file throw ;

: heap-pairs ( -- )  5000000 0 do  i 63 and 8 + allocate throw free throw  loop ;

create blocks  1024 cells allot  blocks 1024 cells erase

: heap-churn ( -- )
   3000000 0 do
      random 1023 and cells blocks +  dup @ ?dup if free throw then
      i 7 * 255 and 8 + allocate throw swap !
   loop ;
