; Theophylline after one oral dose in 12 subjects. TIME in h, AMT in mg, DV in mg/L, WT in kg.
; Data: Robert Upton, in Boeckmann, Sheiner and Beal (1994), NONMEM Users Guide, Part V; from R's datasets package.
$PROBLEM Theophylline, one compartment with allometric scaling
$INPUT ID TIME DV AMT EVID WT
$DATA data.csv IGNORE=@
$SUBROUTINES ADVAN2 TRANS2

$PK
SIZE = WT / 70
KA = THETA(1) * EXP(ETA(1))
V = THETA(2) * SIZE * EXP(ETA(2))
CL = THETA(3) * SIZE**0.75 * EXP(ETA(3))
S2 = V

$ERROR
IPRED = F
Y = IPRED + EPS(1)

$THETA
(0, 1) ; KA, 1/h
(0, 20) ; V, L at 70 kg
(0, 2) ; CL, L/h at 70 kg
$OMEGA
0.3 ; KA
0.1 ; V
0.1 ; CL
$SIGMA 1 ; additive

$ESTIMATION METHOD=1 INTERACTION MAXEVAL=9999
$COVARIANCE
$TABLE ID TIME IPRED CWRES NOPRINT ONEHEADER FILE=sdtab1
$TABLE ID KA V CL ETAS(1:LAST) FIRSTONLY NOAPPEND NOPRINT ONEHEADER FILE=patab1
