package phylo

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestProteinSpecsReadBack(t *testing.T) {
	for spec, want := range map[string]string{
		"lg": "LG", "LG+F": "LG+F", "wag+fo+i+g4": "WAG+FO+I+G4", "JTT+FQ": "JTT+FQ", "mtrev24+G{0.5}": "mtREV+G{0.5}",
		"Poisson+FQ": "Poisson", "poisson+f": "Poisson+F", "MTMAM": "mtMam", "cpREV+I{0.2}": "cpREV+I{0.2}",
	} {
		m := Must(ParseModel(spec))
		if m.String() != want || Must(ParseModel(want)).String() != want {
			t.Errorf("%s is written as %v, want %s", spec, m, want)
		}
	}
}

// IQ-TREE 2.0.7 gives these with -blfix, as phangorn 2.11 does for those that it has.
func TestProteinLikelihoodsMatchPeers(t *testing.T) {
	a, tree := exampleWithTree(t, "stomach-lysozyme")
	for spec, want := range map[string]float64{
		"Poisson": -1137.794, "Dayhoff": -1042.216, "JTT+I{0.2}": -1035.092, "WAG+G4{0.7}": -1028.489, "LG": -1038.343,
		"mtREV": -1155.911, "mtMam": -1188.242, "cpREV": -1053.514,
		"LG+F": -1024.751, "Poisson+F": -1115.489, "JTT+F+I{0.1}+G4{0.7}": -1023.395,
	} {
		wantValue(t, spec, 2e-3, Must(LogLikelihood(a, tree, Must(ParseModel(spec)))), want)
	}
}

// The values are those of IQ-TREE 2.0.7 on the same topology.
func TestProteinFitsMatchIQTREE(t *testing.T) {
	a, tree := exampleWithTree(t, "stomach-lysozyme")
	for spec, want := range map[string][]float64{
		"LG+F+G4": {-1013.3137, 1.1421, 29}, "LG+FO+G4": {-1004.6666, 1.1781, 29},
	} {
		fit := Must(FitTree(a, tree, Must(ParseModel(spec))))
		wantValues(t, spec, 0.01, []float64{fit.LogL, Must(fit.Model.Param("alpha")), float64(fit.NumParams())}, want...)
		again := Must(LogLikelihood(a, fit.Tree, Must(ParseModel(fit.Model.String()))))
		wantValue(t, spec+" read back", 1e-6, again, fit.LogL)
	}
}

// The values are phangorn's, from fitch and ancestral.pml.
func TestProteinParsimonyAndAncestorsMatchPhangorn(t *testing.T) {
	a, tree := exampleWithTree(t, "stomach-lysozyme")
	wantValue(t, "parsimony", 0, Must(Fitch(a, tree)).Score, 140)
	table := Must(Must(AncestralStates(a, tree, LG)).Node("Rat+Horse"))
	if best, second := table.At(1, 1).Text, table.At(1, 3).Text; best != "V" || second != "I" {
		t.Errorf("the likeliest at site 2 are %s and %s", best, second)
	}
	wantValues(t, "their probabilities", 1e-5, []float64{table.At(1, 2).Number, table.At(1, 4).Number}, 0.535920, 0.388782)
}

func TestAmbiguousAminoAcidsAreSumsOfTheirReadings(t *testing.T) {
	tree := newickTree("(a:0.1,b:0.2,c:0.3);")
	chance := func(residue string) float64 {
		a := Must(ParseAlignmentWith(">a\nE\n>b\nL\n>c\n"+residue, DataType("protein")))
		return math.Exp(Must(LogLikelihood(a, tree, WAG)))
	}
	for _, letters := range []string{"BND", "ZQE", "JIL"} {
		wantValue(t, letters, 1e-15, chance(letters[:1]), chance(letters[1:2])+chance(letters[2:]))
	}
}

// A short protein often lacks an amino acid, which +F then makes impossible.
func TestCountedFrequenciesOfZeroAreTheLimitOfSmallOnes(t *testing.T) {
	whole, tree := exampleWithTree(t, "stomach-lysozyme")
	a := Must(whole.Range(1, 25))
	frequencies := a.StateFrequencies().Overall
	if !slices.Contains(frequencies, 0) {
		t.Fatal("no amino acid is absent")
	}
	floats.AddConst(1e-9, frequencies)
	counted, small := LG.WithCountedFrequencies(), LG.WithFrequencies(frequencies...)
	wantValue(t, "fit", 1e-4, Must(FitTree(a, tree, counted)).LogL, Must(FitTree(a, tree, small)).LogL)
	wantValues(t, "distances", 1e-5, Must(Distances(a, counted)).Values(), Must(Distances(a, small)).Values()...)
}

func TestAminoAcidsInAnotherOrderKeepTheirFrequencies(t *testing.T) {
	a, tree := exampleWithTree(t, "stomach-lysozyme")
	var sequences []string
	for i := range a.Len() {
		sequences = append(sequences, a.Sequence(i))
	}
	alphabetical := Must(NewAlignmentOfStates("ACDEFGHIKLMNPQRSTVWY", a.Names(), sequences))
	for _, m := range []Model{LG, WAG.WithCountedFrequencies()} {
		wantValue(t, m.String(), 1e-9, Must(LogLikelihood(alphabetical, tree, m)), Must(LogLikelihood(a, tree, m)))
		wantValues(t, m.String(), 1e-9, Must(Distances(alphabetical, m)).Values(), Must(Distances(a, m)).Values()...)
	}
}

func TestSimulatedProteinsGiveBackTheirModel(t *testing.T) {
	_, tree := exampleWithTree(t, "stomach-lysozyme")
	a := Must(Simulate(tree, MtREV.WithGamma(0.6), 400, Seed(3)))
	best := Must(CompareModels(a, tree, nil))[0]
	if best.Model.Name() != "mtREV" || math.Abs(Must(best.Model.Param("alpha"))-0.6) > 0.3 {
		t.Errorf("the best model is %s", best.Model.ShortString())
	}
}

func TestProteinReplicatesAreSavedAndMerged(t *testing.T) {
	a, tree := exampleWithTree(t, "stomach-lysozyme")
	fit := Must(FitTree(a, tree, LG.WithCountedFrequencies()))
	path := filepath.Join(t.TempDir(), "first.json")
	if err := Must(ParametricBootstrap(fit, 2)).Save(path); err != nil {
		t.Fatal(err)
	}
	merged := Must(Must(ReadSamples(path)).Merge(Must(ParametricBootstrap(fit, 2, FromReplicate(2)))))
	whole := Must(ParametricBootstrap(fit, 4))
	wantValues(t, "lengths", 1e-12, Must(merged.Values("tree length")), Must(whole.Values("tree length"))...)
}

func TestModelsForAnotherKindOfDataAreRefused(t *testing.T) {
	protein, proteinTree := exampleWithTree(t, "stomach-lysozyme")
	dna, dnaTree := exampleWithTree(t, "primates")
	refusals := func(a *Alignment, tree *Tree, m Model) []error {
		pair := Must(a.Pair(a.Names()[0], a.Names()[1]))
		return []error{
			refusalOf(FitTree(a, tree, m)), refusalOf(SearchTree(a, m)), refusalOf(AncestralStates(a, tree, m)),
			refusalOf(Distances(a, m)), refusalOf(Distances(a, ML(m))), refusalOf(FitPair(pair, m)),
		}
	}
	for _, err := range slices.Concat(refusals(protein, proteinTree, JC69), refusals(protein, proteinTree, GTR)) {
		wantRefusal(t, err, "a model of DNA", "the data are proteins", "LG")
	}
	for _, err := range slices.Concat(refusals(dna, dnaTree, LG), refusals(dna, dnaTree, Poisson)) {
		wantRefusal(t, err, "a model of proteins", "the data are DNA", "Translate")
	}
	wantRefusal(t, refusalOf(Distances(dna, KimuraProtein)), "between proteins", "K80")
	wantRefusal(t, refusalOf(Distances(protein, TransitionCount)), "need DNA", "proteins")
	wantRefusal(t, refusalOf(Distances(protein, Must(ParseModel("LG+FO")))), "write +F")
	wantRefusal(t, refusalOf(Simulate(proteinTree, LG.WithCountedFrequencies(), 5)), "leave out +F")
}
