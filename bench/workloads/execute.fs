\ An expression tree whose nodes carry their own behaviour: every step is an
\ EXECUTE. main sums the expression over a range of its variable.

variable x

\ A node is an execution token and two cells for it to use.
: evaluate-node ( node -- n )  dup cell+ swap @ execute ;
: node ( a b xt -- node )  here >r  , swap , ,  r> ;
: operands ( body -- n1 n2 )  dup @ evaluate-node  swap cell+ @ evaluate-node ;
: wrap ( n -- u )  32767 and ;

: number ( body -- n )  @ ;
: unknown ( body -- n )  drop x @ ;
: sum ( body -- n )  operands + wrap ;
: difference ( body -- n )  operands - wrap ;
: product ( body -- n )  operands * wrap ;
: toggled ( body -- n )  operands xor ;
: mean ( body -- n )  operands + 2/ ;

create operators  ' sum , ' difference , ' product , ' toggled , ' mean ,

variable seed   3 seed !
: choose ( n -- 0..n-1 )
   seed @ 25173 * 13849 + 65535 and  dup seed !  * 16 rshift ;

: operator ( -- xt )  5 choose cells operators + @ ;
: leaf ( -- node )
   1000 choose 0  2 choose if  ['] number  else  ['] unknown  then  node ;
: tree ( depth -- node )
   dup 0= if  drop leaf exit  then
   1- dup recurse  swap recurse  operator node ;

align  7 tree constant expression

: main ( -- n )  0  1600 0 do  i x !  expression evaluate-node +  loop ;
