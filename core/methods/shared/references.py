"""The works that reports cite. Asterisks mark italics."""

BEVERTON = (
    "Beverton RJH, Holt SJ (1957) On the Dynamics of Exploited Fish Populations. Fishery "
    "Investigations, Series II, 19. HMSO, London."
)
CLOPPER = (
    "Clopper CJ, Pearson ES (1934) The use of confidence or fiducial limits illustrated in the "
    "case of the binomial. Biometrika 26: 404–413."
)
DAVIDSON = (
    "Davidson R, MacKinnon JG (1999) Bootstrap testing in nonlinear models. International "
    "Economic Review 40: 487–508."
)
DONAHUE = (
    "Donahue MJ (2006) Allee effects and conspecific cueing jointly lead to conspecific "
    "attraction. Oecologia 149: 33–43."
)
ETHERINGTON = (
    "Etherington LL, Eggleston DB, Stockhausen WT (2003) Partitioning loss rates of early "
    "juvenile blue crabs from seagrass habitats into mortality and emigration. Bulletin of Marine"
    " Science 72: 371–391."
)
FABENS = (
    "Fabens AJ (1965) Properties and fitting of the von Bertalanffy growth curve. Growth 29: "
    "265–289."
)
FISHER = "Fisher NI (1993) Statistical analysis of circular data. Cambridge University Press."
FORNEY = (
    "Forney JL (1977) Reconstruction of yellow perch (*Perca flavescens*) cohorts from examination "
    "of walleye (*Stizostedion vitreum vitreum*) stomachs. Journal of the Fisheries Research Board "
    "of Canada 34: 925–932."
)
GARWOOD = "Garwood F (1936) Fiducial limits for the Poisson distribution. Biometrika 28: 437–442."
HIATT = (
    "Hiatt RW (1948) The biology of the lined shore crab, *Pachygrapsus crassipes* Randall. "
    "Pacific Science 2: 135–213."
)
LEBRETON = (
    "Lebreton JD, Burnham KP, Clobert J, Anderson DR (1992) Modeling survival and testing "
    "biological hypotheses using marked animals: a unified approach with case studies. Ecological"
    " Monographs 62: 67–118."
)
LIVINGSTON = (
    "Livingston PA (1989) Interannual trends in Pacific cod, *Gadus macrocephalus*, predation on "
    "three commercially important crab species in the eastern Bering Sea. Fishery Bulletin 87: "
    "807–827."
)
MACDONALD = (
    "Macdonald PDM, Pitcher TJ (1979) Age-groups from size-frequency data: a versatile and "
    "efficient method of analysing distribution mixtures. Journal of the Fisheries Research Board"
    " of Canada 36: 987–1001."
)
MOLONEY = (
    "Moloney CL, Botsford LW, Largier JL (1994) Development, survival and timing of metamorphosis"
    " of planktonic larvae in a variable environment: the Dungeness crab as an example. Marine "
    "Ecology Progress Series 113: 61–79."
)
POLLOCK = (
    "Pollock KH, Nichols JD, Brownie C, Hines JE (1990) Statistical inference for "
    "capture-recapture experiments. Wildlife Monographs 107: 1–97."
)
PUNT = (
    "Punt AE, Buckworth RC, Dichmont CM, Ye Y (2009) Performance of methods for estimating "
    "size–transition matrices using tag–recapture data. Marine and Freshwater Research 60: 168–182."
)
QUINN = (
    "Quinn GP, Keough MJ (2002) Experimental Design and Data Analysis for Biologists. Cambridge "
    "University Press."
)
RAO_SCOTT = (
    "Rao JNK, Scott AJ (1984) On chi-squared tests for multiway contingency tables with cell "
    "proportions estimated from survey data. Annals of Statistics 12: 46–60."
)
ROA = (
    "Roa R, Bahamonde R (1993) Growth and expansion of an exploited population of the squat "
    "lobster (*Pleuroncodes monodon*) after 3 years without harvesting. Fisheries Research 18: "
    "305–319."
)
SEBER = (
    "Seber GAF (1982) The Estimation of Animal Abundance and Related Parameters, 2nd edition. "
    "Griffin, London."
)
ZAR = "Zar JH (1999) Biostatistical analysis, 4th edition. Prentice Hall."
BROWNIE = (
    "Brownie C, Anderson DR, Burnham KP, Robson DS (1985) Statistical inference from band recovery "
    "data: a handbook, 2nd edition. US Fish and Wildlife Service Resource Publication 156."
)
CHAO = (
    "Chao A (1987) Estimating the population size for capture-recapture data with unequal "
    "catchability. Biometrics 43: 783–791."
)
CHOQUET = (
    "Choquet R, Lebreton JD, Gimenez O, Reboulet AM, Pradel R (2009) U-CARE: Utilities for "
    "performing goodness of fit tests and manipulating CApture–REcapture data. Ecography 32: "
    "1071–1074."
)
HESTBECK = (
    "Hestbeck JB, Nichols JD, Malecki RA (1991) Estimates of movement and site fidelity using "
    "mark-resight data of wintering Canada geese. Ecology 72: 523–533."
)
HOENIG = (
    "Hoenig JM, Barrowman NJ, Hearn WS, Pollock KH (1998) Multiyear tagging studies incorporating "
    "fishing effort data. Canadian Journal of Fisheries and Aquatic Sciences 55: 1466–1476."
)
HUGGINS = (
    "Huggins RM (1989) On the statistical analysis of capture experiments. Biometrika 76: 133–140."
)
KENDALL = (
    "Kendall WL, Nichols JD, Hines JE (1997) Estimating temporary emigration using "
    "capture-recapture data with Pollock's robust design. Ecology 78: 563–578."
)
OTIS = (
    "Otis DL, Burnham KP, White GC, Anderson DR (1978) Statistical inference from capture data on "
    "closed animal populations. Wildlife Monographs 62: 1–135."
)
PLEDGER = (
    "Pledger S (2000) Unified maximum likelihood estimates for closed capture-recapture models "
    "using mixtures. Biometrics 56: 434–442."
)
SCHWARZ = (
    "Schwarz CJ, Arnason AN (1996) A general methodology for the analysis of capture-recapture "
    "experiments in open populations. Biometrics 52: 860–873."
)
BASKERVILLE = (
    "Baskerville GL (1972) Use of logarithmic regression in the estimation of plant biomass. "
    "Canadian Journal of Forest Research 2: 49–53."
)
HAMEL = (
    "Hamel OS, Cope JM (2022) Development and considerations for application of a longevity-based "
    "prior for the natural mortality rate. Fisheries Research 256: 106477."
)
PAULY_ELEFAN = (
    "Pauly D, David N (1981) ELEFAN I, a BASIC program for the objective extraction of growth "
    "parameters from length-frequency data. Meeresforschung 28: 205–211."
)
PAULY_MORTALITY = (
    "Pauly D (1980) On the interrelationships between natural mortality, growth parameters, and "
    "mean environmental temperature in 175 fish stocks. Journal du Conseil 39: 175–192."
)
PAULY_CATCH_CURVE = (
    "Pauly D (1983) Length-converted catch curves: a powerful tool for fisheries research in the "
    "tropics (part I). Fishbyte 1(2): 9–13."
)
SOMERTON = (
    "Somerton DA (1980) A computer technique for estimating the size of sexual maturity in crabs. "
    "Canadian Journal of Fisheries and Aquatic Sciences 37: 1488–1494."
)
THEN = (
    "Then AY, Hoenig JM, Hall NG, Hewitt DA (2015) Evaluating the predictive performance of "
    "empirical estimators of natural mortality rate using information on over 200 fish species. "
    "ICES Journal of Marine Science 72: 82–92."
)
VENZON = (
    "Venzon DJ, Moolgavkar SH (1988) A method for computing profile-likelihood-based confidence "
    "intervals. Applied Statistics 37: 87–94."
)
