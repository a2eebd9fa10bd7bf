\ RESIZE-FILE. The library cannot cut a file short, but can empty one. So what is
\ to stay is copied to NAME.resize, and from there back into the emptied file. If
\ that last step fails, the copy is left.

: copy-bytes {: low high from to-file -- ior :}
   0. from reposition-file ?dup if exit then
   low high begin 2dup or while
      2dup /name 0 dmin drop >r                     ( ud ) ( R: u )
      name-buffers r@ from read-file swap r@ <> or
      dup 0= if  drop name-buffers r@ to-file write-file  then
      ?dup if nip nip rdrop exit then
      r> negate m+
   repeat drop ;

: copy-name ( file -- addr u )
   file-name second-name  dup /name bounds 0 find-char over -
   dup /name 8 - > if drop 0 exit then
   2dup + s" .resize" rot swap move  7 + ;

: exists? ( addr u -- flag )  file-status nip 0= ;

\ Open the file again by its name, unless that has come to mean another file.
: reopen {: file -- fileid | 0 :}
   file file-name r/o open-file if exit then
   dup file-size drop  file file-size drop d= 0= if close-file drop 0 then ;

: copy-back {: low high copy file -- ior :}
   file file-name w/o create-file ?dup if nip exit then  {: emptied :}
   low high copy emptied copy-bytes  emptied close-file or ;

: shorten {: low high file -- ior :}
   file copy-name exists? if -74 exit then
   file reopen dup 0= if drop -74 exit then  {: original :}
   file copy-name r/w create-file if  drop original close-file drop -74 exit  then  {: copy :}
   low high original copy copy-bytes  original close-file or  {: unharmed :}
   unharmed 0= if low high copy file copy-back else 0 then
   copy close-file drop
   dup 0= if  file copy-name delete-file drop  then  unharmed or ;

: lengthen {: low high file -- ior :}
   low high -1 m+ file reposition-file ?dup if exit then  s\" \z" file write-file ;

: resize-file {: low high file -- ior :}
   file w/o usable? 0= if -74 exit then
   file file-size if 2drop -74 exit then
   2dup low high d= if 2drop 0 exit then
   file position 2>r
   low high du< if low high file lengthen else low high file shorten then
   2r> file reposition-file or 0<> -74 and ; 3 takes
