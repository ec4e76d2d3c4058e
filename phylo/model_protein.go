package phylo

import "github.com/phylonb/phylonb/phylo/internal/model"

// Poisson is the simplest model of amino acids: every change has the same rate, as
// under JC69. With +F, the rate of change to an amino acid follows its frequency.
var Poisson = newModel(model.Poisson)

// Dayhoff is the model of amino acids behind the PAM matrices, counted in closely
// related proteins by Dayhoff, Schwartz and Orcutt (1978).
var Dayhoff = newModel(model.Dayhoff)

// JTT is the model of amino acids of Jones, Taylor and Thornton (1992), counted as
// Dayhoff's was, in many more proteins.
var JTT = newModel(model.JTT)

// WAG is the model of amino acids of Whelan and Goldman (2001), estimated by
// likelihood from globular proteins.
var WAG = newModel(model.WAG)

// LG is the model of amino acids of Le and Gascuel (2008), estimated by likelihood
// with rates that vary among sites. It is the usual first choice.
//
// Like the other empirical models it has no parameters, and brings its own
// frequencies. "LG+F" counts them in your data, and "LG+FO" estimates them.
var LG = newModel(model.LG)

// MtREV is the model of Adachi and Hasegawa (1996) for the mitochondrial proteins
// of vertebrates.
var MtREV = newModel(model.MtREV)

// MtMam is the model of Yang, Nielsen and Hasegawa (1998) for the mitochondrial
// proteins of mammals.
var MtMam = newModel(model.MtMam)

// CpREV is the model of Adachi, Waddell, Martin and Hasegawa (2000) for the
// proteins that chloroplasts encode.
var CpREV = newModel(model.CpREV)
