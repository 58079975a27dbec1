package org.proxmix.nonmem.text;

/**
 * Every record, option, data item and reserved variable of NONMEM 7.5, and what Proxmix does with it. The readers go by this table,
 * and docs/nonmem-reference.md is written from it.
 *
 * <p>A section is named after its {@link Vocabulary}, and ends with a blank line. A row is "use | words | note", with "| remedy" where
 * the use is refused or skipped; an indented line continues it. Where a short form fits several words, the first is meant.
 *
 * <pre>
 * A/B    two spellings of one word
 * A=     an option with a value; A? may have one
 * A()    an array
 * An     A with any number
 * A:1    a variable that is always 1
 * </pre>
 */
final class TermTable {
    private TermTable() {}

    static final String TEXT = """
            [RECORDS]
            used | PROBLEM | starts the stream. Of several problems, the first is read, and a warning names the rest
            used | SUBROUTINES/SUBS ABBREVIATED MODEL PK PRED ERROR DES MIX INFN | the model
            used | INPUT/INPT DATA/INFILE | the data
            used | THETA/THTA OMEGA SIGMA | initial values and bounds
            used | THETAP THETAPV OMEGAP OMEGAPD SIGMAP SIGMAPD PRIOR | the prior
            used | ESTIMATION/ESTIMATE/ESTM COVARIANCE/COVR SIMULATION/SIMULATE/SIML TABLE | the steps
            used | THETAI/THI THETAR/THR | another scale for THETAs, where the second undoes the first and they have no prior
            used | BIND | which record gives an item its value at an additional or lagged dose
            idle | CONTR | $MIX may read any data item
            idle | SIZES WARNINGS DEFAULT FORMAT INDEX/INDEXES/INDXS OMIT SCATTERPLOT/SCATTERGRAM
                | they size NONMEM's arrays, or shape its listing
            idle | TOL | differential equations are solved to Proxmix's own tolerance
            idle | ANNEAL ETAS PHIS | they start NONMEM's own searches
            idle | OLKJDF OVARF SLKJDF SVARF TTDF | only BAYES and NUTS read them
            skipped | NONPARAMETRIC | Proxmix has no nonparametric estimation | The results are those of the normal distribution
            skipped | DESIGN/OPTDESIGN | Proxmix does not evaluate or optimize designs | Use proxmix sse to try a design by simulation
            skipped | CHAIN | Proxmix starts from the stream's own initial values | Pass other ones with --from
            skipped | RCOV RCOVI | Proxmix computes the covariance of its estimates itself | Remove the record
            skipped | SUPER | Proxmix reads one problem | Give each problem a file of its own
            refused | MSFI | a model specification file is in a binary format of NONMEM's own
                | Put $THETA, $OMEGA and $SIGMA in its place, and pass the run's .ext file with --from
            refused | AES AESINITIAL | Proxmix solves no algebraic equations | Solve them by hand, and put the solution in $DES
            refused | LEVEL | Proxmix has no random effects above the subject | Make the group's effect a covariate, or leave it out
            refused | FINEDATA | it is for NONMEM's program finedata, which adds records to a data file | Add the records to the file
            refused | INCLUDE | Proxmix reads one file | Put the other file's text in its place

            [ITEMS]
            used | ID/L1 | adjacent records with one value are a subject
            used | DV MDV | the observation, and whether there is none. Records with MDV 100 or 101 are left out of the likelihood
            used | TIME DATE DAT1 DAT2 DAT3 | hours, clock times and dates
            used | EVID AMT RATE SS II ADDL CMT PCMT | events, with PREDPP
            used | XVID1 XVID2 XVID3 XVID4 XVID5 | the record is repeated with each as its EVID, up to the first -1
            used | REPL_ | the number of copies of a subject
            used | L2 | adjacent observations with one value share their EPSs
            used | CALL | forces a call of $PK or $ERROR
            used | CONT | must be 0
            used | DROP/SKIP | the column is not read
            refused | RAW_ MRG_ | it asks for averages in NONMEM's tables | Drop the item, and average the table afterwards
            refused | RPT_ | it makes NONMEM pass over records again | Repeat the records in the data file

            [DATA]
            used | IGNORE= ACCEPT= | a character that marks comments, or conditions. They apply before numbers are read, and .EQ. compares text
            used | RECORDS/NRECORDS/RECS/NRECS= | how many records to read, or an item whose first value they have
            used | NULL= MISDAT= | the value of an empty field; a number that is read as 0
            used | TRANSLATE= LAST20= | divides TIME or II; the last year of two digits that is in the 2000s
            used | REPL= | the number of copies of the data
            idle | WIDE NOWIDE REWIND NOREWIND LRECL= NOOPEN FDATACSV NOFDATACSV | they concern NONMEM's own copy of the data
            idle | BLANKOK | blank lines are always passed over
            idle | PRED_IGNORE_DATA | it only announces the variable of that name
            refused | CHECKOUT/CHECKDATA | it turns the model off | Remove it, and run proxmix check

            [SUBROUTINES]
            used | ADVAN= TRANS= | ADVAN1 to ADVAN18, without algebraic equations or delays
            idle | TOL= ATOL= SSTOL= SSATOL= TOLC= ATOLC= SSTOLC= SSATOLC= | differential equations are solved to Proxmix's own tolerance
            idle | SS? SUBROUTINES= DP/DOUBLE | they choose among NONMEM's own routines
            idle | OTHER= | Fortran is not run, so a call of one of the file's routines is refused
            refused | PRED= PK= ERROR= DES= AES= MODEL= MIX= INFN= | Proxmix runs no Fortran | Write the routine as abbreviated code
            refused | CONTR= CCONTR= CRIT= PRIOR= USMETA= SPTWO= | it is Fortran that changes the objective
                | Write the likelihood in abbreviated code, with F_FLAG or -2LL, and any prior with $PRIOR

            [MODEL]
            used | COMPARTMENTS? NCOMPARTMENTS/NCM/NCOMPS= | the compartments
            used | NEQUILIBRIUM= | must be 0
            used | I_SS= | as the variable I_SS
            idle | NPARAMETERS/NPARAMS= | it sizes one of NONMEM's arrays
            refused | LINK | it serves a PK routine in Fortran | Name the rate constants in $PK, as K12 or K1T2

            [COMPARTMENT]
            used | DEFDOSE DEFOBSERVATION INITIALOFF NODOSE | defaults, and whether it starts off
            idle | NOOFF | it only forbids records
            refused | EQUILIBRIUM EXCLUDE | Proxmix solves no algebraic equations | Solve them by hand, and put the solution in $DES

            [ABBREVIATED]
            used | REPLACE DECLARE | other names for elements; arrays and integers
            used | PROTECT | functions, powers and division give a number for any argument
            idle | COMRES= COMSAV= DERIV2= DERIV1= FASTDER NOFASTDER CHECKMU NOCHECKMU DES= | they shape NONMEM's Fortran
            idle | FUNCTION= VECTOR= | they declare Fortran, a call of which is refused

            [THETA]
            used | FIXED NAMES= | holds a value; names the next values
            idle | UNINT | only $DESIGN reads it
            idle | NUMBERPOINTS/NUMBERPTS/NUMPOINTS/NUMPTS= ABORT NOABORT NOABORTFIRST
                | a THETA without an initial value starts midway between its bounds

            [OMEGA]
            used | BLOCK? DIAGONAL? SAME? FIXED VALUES= NAMES= | the matrix's structure
            used | STANDARD/SD VARIANCE CORRELATION/CORRELATON COVARIANCE CHOLESKY | the scale of the initial values
            idle | UNINT | only $DESIGN reads it

            [PRIOR]
            used | NWPRI | normal priors on THETA, and inverse Wishart ones on OMEGA and SIGMA
            used | NTHETA= NETA= NEPS= NTHP= NETP= NEPP= | how many values are the model's, and how many the prior's
            idle | NPEXP= PLEV= ITYP= NSAM= ISS= CNT= ICMAX= IFND= MODE= IVAR= DISPLAY? | they concern draws from the prior, or the listing
            refused | TNPRI | it reads a model specification file | Use NWPRI, with the earlier run's estimates and their covariance

            [ESTIMATION]
            idle | PRINT= FILE= FORMAT/DELIM= NOTITLE= NOLABEL= ORDER= NOSUB= MSFOUTFILE/MSFO/MSFILE= PHITYPE= ETASAMPLES= ETASTYPE= EVALSHRINK=
                ETABARCHECK NOETABARCHECK | they shape NONMEM's listing and files
            used | METHOD= CONDITIONAL | the likelihood; see the next table
            used | INTERACTION NOINTERACTION | whether the residual variance follows the ETAs. FO's objective is the same either way,
                and the exact likelihood always has the interaction, with a warning where that matters
            used | LAPLACIAN/LAPLACE NOLAPLACIAN/NOLAPLACE | second derivatives by the ETAs
            used | MAXEVALS/MAXEVALUATIONS= NITERATIONS/NSAMPLES= NBURN= EONLY= | with no iterations, or with EONLY=1, the step only evaluates
            used | PREDICTION LIKELIHOOD -2LOGLIKELIHOOD/-2LLIKELIHOOD/-2LL | what Y is
            used | POSTHOC NOPOSTHOC | whether tables have each subject's ETAs after FO
            used | MCETA= | random starts of the search for each subject's ETAs, up to ten
            used | NOPRIOR= OMITTED | leaves out the prior; leaves out the step
            used | FNLETA= | 2, which takes the ETAs from a file, is refused
            used | ETADER= | 3 means LAPLACIAN
            idle | SIGDIGITS/NSIGDIGITS/SIGFIGS= SIGL= SIGLO= ATOL= NOABORT NOHABORT ABORT SLOW? NOSLOW FAST NOFAST NUMERICAL NONUMERICAL
                NOCENTERING NOFO SORT NOSORT KNUTHSUMOFF= REPEAT NOREPEAT REPEAT1 NOREPEAT1 REPEAT2 NOREPEAT2 SADDLE_RESET= SADDLE_HESS=
                OPTMAP= NUMDER= DERCONT= NONINFETA= NOCOV= | they tune NONMEM's own search and derivatives
            idle | THETABOUNDTEST/TBT/TBOUNDTEST OMEGABOUNDTEST/OBT/OBOUNDTEST SIGMABOUNDTEST/SBT/SBOUNDTEST
                NOTHETABOUNDTEST/NOTBT/NOTBOUNDTEST NOOMEGABOUNDTEST/NOOBT/NOOBOUNDTEST NOSIGMABOUNDTEST/NOSBT/NOSBOUNDTEST
                | Proxmix always warns of an estimate at a boundary
            idle | ISAMPLES= ISAMPEND= ISAMPLE_M1= ISAMPLE_M1A= ISAMPLE_M1B= ISAMPLE_M2= ISAMPLE_M3= IACCEPT=
                IACCEPTL= ISCALE_MIN= ISCALE_MAX= IKAPPA= SEED= CLOCKSEED= RANMETHOD= AUTO= CTYPE= CITER/CNSAMP= CINTERVAL= CALPHA=
                CONSTRAIN= DF= GRD= GRDQ= MUM= MAPITER= MAPITERS= MAPINTER= MAPCOV= STDOBJ= | they tune NONMEM's own sampling
            idle | OSAMPLE_M1= OSAMPLE_M2= OSAMPLE_M3= OACCEPT= PSAMPLE_M1= PSAMPLE_M2= PSAMPLE_M3= PACCEPT= PSCALE_MIN= PSCALE_MAX= THIN=
                BIONLY= BAYES_PHI_STORE= KAPPA/PKAPPA= WISHTYPE= MADAPT/PMADAPT= MASSRESET= OLKJDF= OVARF= SLKJDF= SVARF= TTDF= TPU= NUTS_BASE= NUTS_DELTA=
                NUTS_EPARAM= NUTS_GAMMA= NUTS_INIT= NUTS_MASS= NUTS_MAXDEPTH= NUTS_OPARAM= NUTS_REG/NUTSREG= NUTS_SPARAM= NUTS_STEPINTER=
                NUTS_STEPITER= NUTS_TERM= NUTS_TEST= NUTS_TRANSFORM= DFS= SELECT= TBLN= | only BAYES, NUTS and CHAIN read them
            idle | LEVCENTER= LEVWT= BOOTDATA= GRID= ZERO= | they serve $LEVEL, BOOTSTRAP, STIELTJES and HYBRID, which are refused
            idle | LNTWOPI OLNTWOPI PRIORC | the objective is reported without constants
            idle | PARAFILE= PARAFPRINT= FPARAFILE= | use --threads
            refused | CENTERING FO | it holds the mean of the ETAs at 0, which is another objective | Remove it
            refused | STIELTJES | it is another approximation of the likelihood | Remove it, and pass --likelihood exact

            [METHOD]
            used | ZERO/0 | FO
            used | CONDITIONAL/1 | FOCE, FOCEI or Laplace
            used | ITS/ITERATIVE | the same, since it approaches their minimum and reports their objective
            used | SAEM IMPORTANCE IMPMAP DIRECT | the exact likelihood
            skipped | BAYES NUTS | fit finds a maximum, and does not draw from the posterior | Use proxmix sample for such draws
            skipped | CHAIN | Proxmix starts from the stream's own initial values | Pass other ones with --from
            refused | HYBRID | it mixes FO and FOCE | Use METHOD=1

            [COVARIANCE]
            used | MATRIX= | R or S; otherwise the sandwich, or R for the exact likelihood
            used | OMITTED | leaves out the step
            idle | PRINT= COMPRESS FILE= FORMAT= | they shape NONMEM's listing and files
            idle | UNCONDITIONAL CONDITIONAL NOFCOV RESUME | standard errors follow every estimation
            idle | SLOW? NOSLOW FAST SIGL= SIGLO= TOL= ATOL= SPECIAL PRECOND= PRECONDS= PRETYPE= PFCOND= FPOSDEF= POSDEF= CHOLROFF=
                KNUTHSUMOFF= THBND= | they tune NONMEM's own derivatives
            idle | PARAFILE= PARAFPRINT= | use --threads
            skipped | SIRSAMPLE= | Proxmix has no sampling importance resampling | The standard errors are the asymptotic ones; see proxmix bootstrap
            idle | SIRNITER= SIRCENTER= IACCEPT= IACCEPTL= SIRDF/DF= RANMETHOD= SIRPRINT= SIRTHBND= SIRMINWT= SIRMAXWT= SIR_CAPCORR=
                SIRSEED/SEED= SIRCLOCKSEED/CLOCKSEED= SIRPARAFILE= SIRPARAFPRINT= | only SIRSAMPLE reads them

            [SIMULATION]
            used | SUBPROBLEMS/SUBPROBS/NSUBPROBLEMS/NSUBPROBS= | the number of simulated studies
            used | ONLYSIMULATION OMITTED | nothing is estimated; leaves out the step
            used | TRUE= | INITIAL or FINAL, which are the same without $MSFI; PRIOR is refused
            used | BOOTSTRAP= | must be 0; see proxmix bootstrap
            idle | PREDICTION NOPREDICTION | DV is what the code sets it to, or else Y
            idle | RANMETHOD= CLOCKSEED= SOURCE_EPS= | the random numbers are Proxmix's own
            idle | REQUESTFIRST REQUESTSECOND PARAFILE= SUPRESET NOSUPRESET | they tune NONMEM
            idle | REWIND NOREWIND | every subproblem starts from the data file
            idle | REPLACE NOREPLACE STRAT= STRATF= TTDF= | they serve BOOTSTRAP and TRUE=PRIOR

            [SOURCE]
            used | NORMAL UNIFORM | what CALL RANDOM draws
            idle | NEW | each CALL SIMETA or SIMEPS draws anew
            refused | NONPARAMETRIC | Proxmix has no nonparametric distribution of the ETAs | Remove the source

            [TABLE]
            used | FILE= FORMAT= RFORMAT= IDFORMAT= | the file, its separator, and the least digits of its numbers
            used | APPEND NOAPPEND | whether DV, PRED, RES and WRES are added
            used | ONEHEADER ONEHEADERALL/ONEHEADERPERFILE NOHEADER NOTITLE NOLABEL | the lines above the numbers
            used | FIRSTONLY/FIRSTRECORDONLY/FIRSTRECONLY LASTONLY/LASTRECORDONLY/LASTRECONLY FIRSTLASTONLY | which of a subject's records
            used | OMITTED | leaves out the table
            used | BY EXCLUDE_BY | the items that sort the rows, and those that leave a record out
            used | WRESCHOL ESAMPLE= SEED= | the Cholesky root for weighted residuals; the draws for EPRED, EWRES and NPD
            skipped | VARCALC= | Proxmix computes no standard errors of variables | individuals.csv has those of the ETAs
            skipped | FIXEDETAS= | population predictions have all ETAs at 0 | Compute such a prediction in the code
            idle | PRINT NOPRINT FORWARD NOFORWARD CONDITIONAL UNCONDITIONAL NOSUB= LFORMAT= PARAFILE= | they shape NONMEM's listing and files
            idle | CLOCKSEED= RANMETHOD= NPDTYPE= INTERPTYPE= | they tune NONMEM's own diagnostics

            [TABLE_ITEMS]
            used | PRED RES WRES NPRED NRES NWRES PREDI RESI WRESI | from the model linearized at ETA = 0
            used | CPRED CRES CWRES CPREDI CRESI CWRESI | from the model linearized at the subject's ETAs
            used | CIPRED CIRES CIWRES CIPREDI CIRESI CIWRESI | at the subject's ETAs
            used | NIPRED NIRES NIWRES EIPRED EIRES EIWRES | residuals over the residual deviation alone, at ETA = 0 and over draws
            used | EPRED ERES EWRES ECWRES NPD NPDE | by Monte Carlo, with Proxmix's own random numbers
            used | OBJI ETAn ETAS() Gn Hn/HHn | a subject's objective and ETAs; the slopes of Y by an ETA or an EPS, as in G21 and H11

            [READ]
            used | THETA() ETA() EPS() ERR() OMEGA() SIGMA() | parameters and random effects
            used | ICALL COMACT | whether the code runs for the likelihood, a simulation or a table
            used | NEWIND NEWL2 NIREC NDREC LIREC NINDR INDR1 INDR2 | where the record stands in the data
            used | IREP NREP | the subproblem, and their number
            used | MIXNUM MIXEST MIXP() | the subpopulation, the likeliest one, and their shares
            used | NTHES_ NETAS_ NEPSS_ | the sizes of THETA, OMEGA and SIGMA
            used | NPROB:1 IPROB:1 S1NUM:0 S2NUM:0 S1NIT:0 S2NIT:0 S1IT:0 S2IT:0 NPDE_MODE:0 | as in a run of one problem
            used | CORRL2():0 | 0 until the code sets it on this record
            refused | MFIRST MSEC IFIRSTEM FIRSTEM | it tells which derivatives NONMEM wants | Remove the code; Proxmix derives them all
            refused | OBJECT IERE IERC THETAF() THETAFR() OMEGAF() SIGMAF() SETHET() SETHETR() SEOMEG() SESIGM() CNTID() IIDX() DEN_ CDEN_()
                PRED_ RES_ WRES_ NPRED_ NRES_ NWRES_ CPRED_ CRES_ CWRES_ PREDI_ RESI_ WRESI_ CPREDI_ CRESI_ CWRESI_ EPRED_ ERES_ EWRES_
                ECWRES_ NPDE_ NPD_ | it is a result, and code that runs after the fit is left out | Take it from result.json or a table
            refused | PR_Y PR_CT | Proxmix does not keep the probabilities of intervals | Compute it with PHI
            refused | TEMPLT() MIXPT() DATA() PASSRC() NWIND NIND_7 | it serves NONMEM's own passes through the data | Read the data item by its name
            refused | THSIMP() THSIMPR() OMSIMP() SGSIMP() | Proxmix does not simulate from a prior | Use THETA, OMEGA and SIGMA
            refused | RPTI | it makes NONMEM pass over records again | Repeat the records in the data file
            refused | PRED_IGNORE_DATA_TEST | Proxmix does not filter records by code | Use IGNORE or ACCEPT in $DATA

            [SET]
            used | Y F_FLAG | the observation's model, and whether it is a prediction or a likelihood
            used | NSPOP P() | the subpopulations, in $MIX
            used | CORRL2() | the correlations of this observation's EPSs with those of the subject's earlier ones
            used | COM() | as any other variable
            used | MDVRES | 1 leaves a record out of the residuals in tables
            idle | MU_n | an ordinary variable; Proxmix finds typical values by itself
            idle | DV_LOQ DV_LAQ CDF_L CDF_LA ETASXI() | they concern only NONMEM's own NPDE and shrinkage
            idle | COMRES COMSAV NOFIRSTDERCODE FIRSTEM I_REC SKIP_ | they steer NONMEM's Fortran, or its later problems
            refused | IERPRD NETEXT | it is how Fortran reports an error to NONMEM | Write EXIT
            refused | YLO YUP | Proxmix does not truncate an observation's distribution | Write the likelihood with F_FLAG and PHI
            refused | CTLO CTUP | Proxmix does not make intervals of observations by itself | Write the likelihood with F_FLAG and PHI
            refused | RPTO RPTON PRDFL | it makes NONMEM pass over records again | Repeat the records in the data file
            refused | PRED_IGNORE_DATA | Proxmix does not filter records by code | Use IGNORE or ACCEPT in $DATA

            [READ_WITH_PREDPP]
            used | A() TSTATE A_0FLG A_UFLG | the amounts and their time, and whether they are being started or changed
            used | DOSTIM DOSREC() | the time and the record of an additional or lagged dose
            used | MNOW MPAST() MNEXT() | whether a model time is now, has passed or is next
            refused | EVTREC() NVNT ISFINL IDEFD() IDEFA() | it belongs to NONMEM's own calls of its routines | Read the data item by its name
            refused | AD_n_n | Proxmix solves no equations with delays | Use a chain of transit compartments

            [SET_WITH_PREDPP]
            used | Sn SC Fn FO ALAGn Rn Dn | scales, fractions, lags, rates and durations
            used | A_0()/A_INITIAL() I_SS ISSMOD | initial amounts, or an initial steady state
            used | DADT() A_U() A_UFLG | derivatives; amounts that the code changes
            used | MTIME() MTDIFF CALLFL | model times, and when the code runs
            used | XSCALE/TSCALE | the scale of time
            idle | ITASK_ STOP_TIME | they tune NONMEM's solvers
            refused | AP_n_n | Proxmix solves no equations with delays | Use a chain of transit compartments

            [READ_IF_INCLUDED]
            used | FIRSTREC LASTREC FIRSTOBS LASTOBS FIRSTDOS LASTDOS EFIRSTREC ELASTREC EFIRSTOBS ELASTOBS EFIRSTDOS ELASTDOS IRECIDX
                NINDREC NDATINDR NRECIND NOBSIND NOBSIND_MAX NIND NINDOBS NTHETA | counts of records, subjects and THETAs
            used | PI:3.141592653589793 BAYES_EXTRA:0 | constants, since BAYES is not run
            refused | ITERATION ITER_REPORT SAEM_MODE ITS_MODE IMP_MODE IBMETHOD EST_STANDARD EST_DEFAULT EST_DIRECT EST_BAYES EST_ITS EST_IMP
                EST_IMPMAP EST_SAEM EST_CHAIN EST_COUNTER IEST_COUNTER ITABLE OBJI() DHPRIOR LDF() CONSTRAIN OMEGANNL() ETASTYPE SIGD NPAT
                PATCOUNT NETAZ NEPSZ MAXDREC IPS IDPROB LB() UB() DB() | it is the state of NONMEM's own search | Remove the code that depends on it
            refused | EPS73 REPS MEPS SREPS TOL STOL SMALL INFNTY SQINFN SPEC LEV | it depends on NONMEM's build | Write the number
            refused | ISEED IRANM RANMETHOD SRANMETHOD TRANMETHOD CRANMETHOD CCRANMETHOD ICOMPRS IPRNV() PITERPRINT SBANNER TFI() TFD()
                IKEY_PITER IKEY_TERM IKEY_SUBJ IKEY_BEOPRINT PNM_RUN_MODE PNM_NODE_NUMBER PNM_NODES PNM_COMPUTERS PNM_PARAPRINT PNM_SPLIT
                PNM_PARSE_NUMBER PNM_TRANSFER_TYPE PNM_TIMEOUTI PNM_TIMEOUT PNM_COMMAND() PNM_WORKER_DIRS() PNM_MTOUCH PNM_MSLEEP PNM_WTOUCH
                PNM_WSLEEP | it is one of NONMEM's own settings | Remove the code that depends on it

            [SET_IF_INCLUDED]
            idle | MUFIRSTREC OBJQUICK BAYES_EXTRA_REQUEST MXSTEP | they tune NONMEM
            refused | MDVI1 MDVI2 MDVI3 | it brings back records with an MDV of 100 or more | Give those records an MDV of 0 or 1

            """;
}
