package seqfile

// IUPAC is indexed by a set of bases, with bits 1, 2, 4 and 8 for A, C, G and T.
const IUPAC = "-ACMGRSVTWYHKDBN"
