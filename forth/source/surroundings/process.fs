\ Arguments and environment variables. Both are copied to the heap when first wanted.

: host-arguments ( addr room -- u checksum )  or-routine arguments  if 0 swap c! else drop then  1 0 ;

variable (argc)
variable (argv)
variable arguments-checksum

: cstring>sstring ( addr -- addr u )  dup  dup 'memory @ swap 0 find-char >-< ; 1 takes

: count-zeros ( addr u -- n )  0 -rot bounds ?do  i c@ 0= -  loop ;

: load-arguments {: u | text vector :}
   u allocate throw to text  text u host-arguments arguments-checksum ! drop
   text u count-zeros  dup 1+ cells allocate throw to vector  (argc) !
   text  vector (argc) @ cells bounds do  dup i !  cstring>sstring + 1+  cell +loop  drop
   0 vector (argc) @ cells + !  vector (argv) ! ;

\ A saved program may hold the arguments of the process that saved it.
: need-arguments ( -- )
   0 0 host-arguments  arguments-checksum @ <>  (argv) @ 0= or if load-arguments else drop then ;

: argc ( -- addr )  need-arguments (argc) ;
: argv ( -- addr )  need-arguments (argv) ;

: arg ( n -- addr u )  dup argc @ u< if  cells (argv) @ + @ cstring>sstring  else drop 0 0 then ; 1 takes

: shift-args ( -- )
   argc @ 1 > if  (argv) @ @  cell (argv) +!  (argv) @ !  -1 (argc) +!  then ;

: next-arg ( -- addr u )  1 arg shift-args ;

: host-getenv ( name u addr room -- u' )  or-routine getenv  2drop 2drop 0 ;

\ A value is kept for ever, so each is kept once: a link, a length and the text.
variable kept-values

: kept-value ( addr -- addr' u )  cell+ dup cell+ swap @ ;

: keep-once {: new -- kept :}
   kept-values begin @ dup while
      dup kept-value new kept-value compare 0= if  new free throw exit  then
   repeat drop
   kept-values @ new !  new kept-values !  new ;

: getenv ( name u -- addr u' )
   2dup 0 0 host-getenv  dup 0= if  nip nip 0 exit  then
   dup 8 + allocate throw >r  r@ cell+ !
   r@ kept-value host-getenv drop  r> keep-once kept-value ; 2 takes

public argc argv arg shift-args next-arg getenv cstring>sstring
