\ The structure words of the Facility word set.
begin-structure record
   cfield: r.flag   field: r.count   3 +field r.code   0 +field r.end
end-structure
t{ record -> 2 cells 3 + }t
t{ 100 r.flag  100 r.count  100 r.code  100 r.end -> 100  100 cell+  100 2 cells +  100 record + }t
t{ : fields dup r.flag swap r.code record ;  8 fields -> 8  8 2 cells +  record }t
t{ begin-structure nothing end-structure  nothing -> 0 }t
