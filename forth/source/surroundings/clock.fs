\ The time. On a host without routines it stands still at the start of 1970.

: utime     ( -- d )                or-routine utime  0. ;
: cputime   ( -- d-user d-system )  or-routine cputime  0. 0. ;
: time&date ( -- second minute hour day month year )  or-routine time&date  0 0 0 1 1 1970 ;

: ms@ ( -- u )  utime 1000 u/mod drop  1000 um/mod nip ;

: nap ( u -- u-left )  or-routine sleep  drop 0 ;
: ms  ( u -- )         begin nap dup 0= until drop ; 1 takes

public utime cputime time&date ms@ ms
