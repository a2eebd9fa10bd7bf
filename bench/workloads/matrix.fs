\ The product of two square matrices: multiplication and address arithmetic.
\ main returns a checksum of several products.

32 constant size
8 constant rounds
size cells constant /row

: matrix ( "name" -- )  create  size /row * allot ;
matrix left   matrix right   matrix product

: row ( matrix i -- addr )  /row * + ;
: column ( matrix j -- addr )  cells + ;
: element ( matrix i j -- addr )  >r row r> column ;

: fill-factors ( n -- )
   size 0 do  size 0 do
      dup j * i + 17 mod  left j i element !
      j i 5 * + 13 mod  right j i element !
   loop loop drop ;

: term ( row column -- n )  @ swap @ * ;
: advance ( row column -- row' column' )  swap cell+  swap /row + ;
: dot ( row column -- n )
   0  size 0 do  >r  2dup term >r  advance  r> r> +  loop  nip nip ;

: multiply ( -- )
   size 0 do  size 0 do
      left j row  right i column  dot  product j i element !
   loop loop ;

: checksum ( sum -- sum' )
   size size * 0 do  33 *  product i cells + @ +  16777215 and  loop ;

: main ( -- n )  0  rounds 0 do  i fill-factors multiply checksum  loop ;
