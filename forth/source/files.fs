\ The File-access word set, on library routines 4 to 12. The words that
\ interpret a file are in input.fs. A fileid is the address of this record.

4096 constant /buffer

begin-structure /file
   field: file.next
   field: file.handle          \ the library's
   field: file.access
   field: file.seekable
   field: file.ended           \ a read has met the end
   field: file.line            \ a buffer for the line, if the file is being interpreted
   field: file.self            \ the record's own address, while it is open
   field: file.'unread         \ the address of what has been read ahead, as for 2@
   2 cells +field file.offset  \ the library's position, as for 2@
   2 cells +field file.ahead   \ where FILE.UNREAD is, but for STDIN
   /name +field file.name      \ ends with a NUL
   /buffer +field file.buffer
end-structure

: file.unread ( file -- addr )  file.'unread @ ; inline

variable open-files

1 constant r/o
2 constant w/o
3 constant r/w
: bin ( fam -- fam ) ; 1 takes

\ These three have no handle and no buffer, and cannot be closed.
: standard-file ( fam "name" -- )
   create here {: fam file :}
   0 file.name allot  file 0 file.name erase  last @ name>string bytes, 0 c,
   fam file file.access !  file file file.self !  file file.ahead file file.'unread ! ;

r/o standard-file stdin   typed stdin file.'unread !
w/o standard-file stdout
w/o standard-file stderr
public stdin stdout stderr

: standard? ( file -- flag )  file.handle @ 0= ; inline

\ A name that is too long or holds a NUL becomes empty, which names no file.
: c-name {: addr u buffer -- buffer :}
   u /name u< if  addr u bounds 0 find-char addr u + = u and  else 0 then  to u
   addr buffer u move  0 buffer u + c!  buffer ;

0 value name-buffers
: first-name  ( addr u -- buffer )  name-buffers c-name ;
: second-name ( addr u -- buffer )  name-buffers /name + c-name ;

: file-name ( file -- addr u )  file.name  dup /name bounds 0 find-char over - ;

: open-handle ( name mode -- handle | 0 )  4 lib 0= and ;

: use-handle {: handle file :}
   handle file file.handle !  handle 8 lib 0= file file.seekable !  2drop
   0. file file.offset 2!  0 0 file file.unread 2!  file file.ended off ;

: new-file ( -- file | 0 )  /file allocate 0= and ;

\ Make a new record into an open file or, if there is no handle, free it.
: attach {: handle fam file -- file | 0 :}
   handle 0= if  file free drop 0 exit  then
   file file.ahead file file.'unread !  file file file.self !
   handle file use-handle  fam file file.access !  file file.line off
   open-files @ file file.next !  file open-files !  file ;

\ The cell that points to file, or that ends the list.
: file-link ( file -- addr )  >r open-files begin dup @ dup r@ <> and while @ repeat rdrop ;
: open? ( file -- flag )
   dup 'memory @ /file - u<  over 3 and 0= and  over and if dup file.self @ = else drop false then ;

\ The library has no mode that only writes and does not truncate, so the record
\ enforces W/O.
: open-with {: addr u fam mode -- file | 0 :}
   fam r/o r/w 1+ within 0= if 0 exit then
   new-file dup 0= if exit then  {: file :}
   addr u file file.name c-name mode open-handle  fam file attach ;

: open-file ( addr u fam -- fileid ior )
   dup r/o = if s\" rb\z" else s\" r+b\z" then drop open-with  dup 0= -69 and ; 3 takes

: create-file ( addr u fam -- fileid ior )  s\" w+b\z" drop open-with  dup 0= -63 and ; 3 takes

: close-file {: file -- ior :}
   file open? 0= if -62 exit then
   file standard? if 0 exit then
   file file.next @ file file-link !  file file.self off
   file file.handle @ 5 lib -62 and
   file file.line @ free drop  file free drop ; 1 takes

: delete-file ( addr u -- ior )  first-name 12 lib -64 and ; 2 takes
: rename-file ( addr1 u1 addr2 u2 -- ior )  second-name -rot first-name swap 11 lib -72 and ; 4 takes

: file-status ( addr u -- fam ior )
   r/o open-file if -67 else  close-file drop r/o 0  then ; 2 takes

\ Each word below starts with USABLE?, and ends by making an ior of TROUBLE.
variable trouble

: note    ( flag -- )      if trouble on then ;
: >ior    ( n -- ior )     trouble @ and ;
: usable? ( file fam -- flag )
   over open? if  tuck swap file.access @ and =  else 2drop false then  dup 0= trouble ! ;

: position ( file -- ud )  dup file.offset 2@  rot file.unread @ negate m+ ;
: advance  ( u file -- )   file.offset >r  r@ cell+ @ over +  dup r@ cell+ !  u> negate r> +! ;

: seek {: low high file :}
   low high file file.handle @ 9 lib if trouble on exit then
   low high file file.offset 2!  0 file file.unread !  file file.ended off ;

: arrived? ( u file -- flag )  2dup advance  over 0= swap file.ended !  0<> ;

\ Is there anything unread? A pipe or a terminal is not read ahead, which could block.
: more? {: file -- flag :}
   file file.unread @ if true exit then
   file stdin = if  1 reader !  /keys read-keys  reader off  typed @ file arrived? exit  then
   file file.buffer  dup file file.seekable @ if /buffer else 1 then
   file file.handle @ 6 lib note
   tuck file file.unread 2!  file arrived? ;

: consume ( u file -- )  file.unread >r  r@ 2@ rot /string r> 2! ;
: unread  ( u file -- addr u' )  file.unread 2@ rot umin ;
: deliver {: from u dest file :}  from dest u move  u file consume ;

: read-typed {: addr u | n -- n :}
   begin n u u< while  stdin more? while
      u n - stdin unread  tuck addr n + stdin deliver  n + to n
   repeat then n ;

: read-file {: addr u file -- u' ior :}
   file r/o usable? 0= if 0 -70 exit then
   file stdin = if  addr u read-typed 0 exit  then
   u /buffer u< file file.seekable @ and if file more? drop then
   u file unread  tuck addr file deliver  {: n :}
   n u <> if
      addr u n /string file file.handle @ 6 lib note  dup file advance  n + to n
      n u <> file file.ended !
   then  n -70 >ior ; 3 takes

: line-span ( addr u -- u' )
   2dup bounds ?do
      i c@ 14 < if
         i c@ dup line-feed = swap carriage-return = or if  drop i >-< unloop exit  then
      then
   loop nip ;

: skip? {: char file -- flag :}
   file more? dup if  drop 1 file unread drop c@ char =  dup if 1 file consume then  then ;

: read-line-slowly {: addr u file | n -- u' flag ior :}
   file more? 0= if 0 false -71 >ior exit then
   begin n u u< while  file more? while
      u n - file unread  2dup line-span  tuck > >r
      tuck addr n + file deliver  n + to n
      r> if  carriage-return file skip? drop  line-feed file skip? drop  n to u  then
   repeat then
   n true -71 >ior ;

\ Take a line from what is unread, if a whole one is there.
: split-line ( addr u unread -- u' | -1 )  or-routine split-line  drop 2drop -1 ;

: read-line ( addr u file -- u' flag ior )
   dup r/o usable? 0= if  drop 2drop 0 false -71 exit  then
   dup file.unread @ 0= if  dup more? 0= if  drop 2drop 0 false -71 >ior exit  then  then
   3dup file.unread split-line  dup 0< if drop read-line-slowly exit then
   >r drop 2drop r> true 0 ; 3 takes

\ The host buffers this. It gives 1 if the library must write instead.
: write-later ( addr u line? handle -- 0 | -1 | 1 )  or-routine write  2drop 2drop 1 ;

: type-error ( addr u -- )  or-routine write-error  type ;

: write-now {: addr u file :}
   file stdout = if addr u type exit then
   file stderr = if addr u type-error exit then
   addr u file file.handle @ 7 lib note ;

\ A pipe or a terminal is not buffered: its reader may be waiting.
: write-bytes {: addr u file line? :}
   file w/o usable? 0= if exit then
   file file.seekable @ if
      file file.unread @ if  file position file seek  then
      addr u line? file file.handle @ write-later
      dup 0= if  drop u line? - file advance exit  then
      0< if trouble on exit then
   then
   addr u file write-now
   line? trouble @ 0= and if  s\" \n" file write-now  then
   trouble @ 0= if  u line? - file advance  then ;

: write-file ( addr u file -- ior )  false write-bytes -75 >ior ; 3 takes
: write-line ( addr u file -- ior )  true write-bytes -76 >ior ; 3 takes

: flush-output ( -- )  or-routine flush-output ;

: flush-file {: file -- ior :}
   file stdout = if flush-output then
   file 0 usable? if  file standard? 0= if file file.handle @ 10 lib note then  then  -68 >ior ; 1 takes

: file-position ( file -- ud ior )  dup 0 usable? if position else drop 0. then -65 >ior ; 1 takes

: reposition-file ( ud file -- ior )  dup 0 usable? if seek else drop 2drop then -73 >ior ; 3 takes

: holds? {: low high file -- flag :}   \ at least that many bytes?
   low high -1 m+ file file.handle @ 9 lib if false exit then
   file file.buffer 1 file file.handle @ 6 lib 0= and 0<> ;

\ The library cannot seek to the end, so find the size a bit at a time.
: file-size {: file -- ud ior :}
   file 0 usable? if file file.seekable @ else false then 0= if 0. -66 exit then
   file position 2>r
   0.  $400000000000. begin 2dup or while           ( size bit )
      2over 2over d+ file holds? if  2swap 2over d+ 2swap  then  d2/
   repeat 2drop
   2r> file seek  -66 >ior ; 1 takes
