enum Collar { B "Broken" also "Bust"  WHOLE = I "Intact" }

## Where the meter is.
open enum Place { 01 "Cellar"  02 }
