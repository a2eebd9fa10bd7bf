\ Files by the byte, and whole. Gforth passes these too.

0 value f
: name  s" streams.tmp" ;
: letters ( u -- )  0 ?do  i 26 mod [char] a + f emit-file throw  loop ;
: made    ( u -- )  name w/o create-file throw to f  letters  f close-file throw ;
: reopen  ( -- )    name r/o open-file throw to f ;
: summary ( addr u -- u last )  2dup + 1- c@ rot free throw ;

t{ 0 made  name slurp-file nip -> 0 }t
t{ 4096 made  name slurp-file summary -> 4096 char n }t
t{ 20000 made  name slurp-file summary -> 20000 char f }t
t{ reopen f key-file  f slurp-fid summary  f file-eof?  f close-file -> char a 19999 char f true 0 }t

: counted ( -- u )  0 begin  f key-file drop  f file-eof? 0= while 1+ repeat ;
t{ reopen counted  0. f reposition-file  f file-eof?  f close-file -> 20000 0 false 0 }t

create block 5000 allot
: in-blocks ( u -- total )  >r 0 begin f file-eof? 0= while  block r@ f read-file throw +  repeat r> drop ;
t{ reopen 5000 in-blocks  f close-file  reopen 300 in-blocks  f close-file -> 20000 0 20000 0 }t

t{ name delete-file  name ' slurp-file catch 0<> nip nip -> 0 true }t
