package phylo

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

func exampleCodons(name string) *Alignment { return Must(Must(Example(name)).Codons(1)) }

// mutatedGenes replaces some share of the codons of one random gene, for each sequence.
func mutatedGenes(random *rand.Rand, code, sequences, codons int, share float64) *Alignment {
	labels := Must(alphabet.NewGeneticCode(code)).Codons().Labels()
	rows := make([]string, sequences)
	for range codons {
		ancestor := labels[random.IntN(len(labels))]
		for i := range rows {
			if random.Float64() < share {
				rows[i] += labels[random.IntN(len(labels))]
			} else {
				rows[i] += ancestor
			}
		}
	}
	return Must(genesOf(rows...).Codons(code))
}

// pamlOnGenes returns a function that runs one of PAML's programs with further settings, and returns its report.
func pamlOnGenes(t *testing.T, program string) func(a *Alignment, settings string) string {
	t.Chdir(t.TempDir())
	shell := peerProgram(t, "sh", "-c", "command -v "+program)
	return func(a *Alignment, settings string) string {
		control := []byte("seqfile = genes\noutfile = out\n" + settings)
		if err := errors.Join(a.WritePHYLIP("genes"), os.WriteFile(program+".ctl", control, 0o666)); err != nil {
			t.Fatal(err)
		}
		shell("-c", program)
		return string(Must(os.ReadFile("out")))
	}
}

// The numbers are those of yn00, in PAML 4.9.
func TestNeiGojoboriOnLysozymes(t *testing.T) {
	a := exampleCodons("lysozyme")
	dN, dS := Must(Distances(a, Must(ParseMethod("NG86-dN")))), Must(Distances(a, Must(ParseMethod("ng86-ds"))))
	wantValues(t, "dN", 5e-5, dN.Values()[:6], 0.0133, 0.0742, 0.0742, 0.0725, 0.0797, 0.0267)
	wantValues(t, "dS", 5e-5, dS.Values()[:6], 0.0478, 0.0670, 0.0671, 0.0605, 0.0863, 0.0484)
	wantValues(t, "t", 5e-5, Must(Distances(a, NG86)).Values()[:4], 0.0628, 0.2179, 0.2179, 0.2095)
	pairs := Must(DNDS(a, NG86))
	wantValues(t, "omega", 5e-5, []float64{pairs[0].Omega.Value, pairs[20].Omega.Value}, 0.2782, 0.1595)
	wantValue(t, "sites", 1e-9, pairs[0].N+pairs[0].S, 390)
	wantValue(t, "SE", 1e-12, Must(StandardErrors(a, DS(NG86))).At(2, 1), pairs[2].DS.SE)
	one := Must(Distance(Must(a.Pair(pairs[2].First, pairs[2].Second)), DN(NG86)))
	wantValue(t, "omega of a pair", 1e-12, Must(one.Param("omega")).Value, pairs[2].Omega.Value)
	wantText(t, dN.String()+pairs.String(), "(NG86-dN)", "dN and dS (NG86)")
	if trees := Must(Bootstrap(a, ByNeighborJoining(DN(NG86)), 10)); !strings.Contains(trees.String(), "NG86-dN") {
		t.Error(trees)
	}
}

func TestNeiGojoboriAgreesWithYn00(t *testing.T) {
	yn00 := pamlOnGenes(t, "yn00")
	random := rand.New(rand.NewPCG(3, 4))
	for icode, code := range []int{1, 2, 3, 4, 5, 6, 9, 10, 12, 13, 15} {
		a := mutatedGenes(random, code, 3, 600, 0.3)
		_, matrix, _ := strings.Cut(yn00(a, fmt.Sprintf("icode = %d\n", icode)), "pairwise comparison.)")
		fields := strings.Fields(strings.NewReplacer("(", " ", ")", " ").Replace(matrix))
		for k, p := range Must(DNDS(a, NG86)) {
			var omega, dN, dS float64
			Must(fmt.Sscan(strings.Join(fields[[]int{2, 6, 9}[k]:], " "), &omega, &dN, &dS))
			wantValues(t, fmt.Sprint("code ", code), 5.1e-5, []float64{p.Omega.Value, p.DN.Value, p.DS.Value}, omega, dN, dS)
		}
	}
}

func TestErrorsOfNeiGojoboriAreTheSpreadOfItsEstimates(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var values, claimed [3][]float64
	for range 400 {
		p := Must(DNDS(mutatedGenes(random, 1, 2, 300, 0.15), NG86))[0]
		for k, e := range []Estimate{p.DN, p.DS, p.Omega} {
			values[k], claimed[k] = append(values[k], e.Value), append(claimed[k], e.SE)
		}
	}
	for k := range values {
		wantValue(t, "SE over spread", 0.12, stat.Mean(claimed[k], nil)/stat.StdDev(values[k], nil), 1)
	}
	a := mutatedGenes(random, 1, 2, 300, 0.15)
	wantValue(t, "bootstrap over delta", 0.15,
		Must(DNDS(a, NG86, BootstrapSE(400)))[0].DS.SE/Must(DNDS(a, NG86))[0].DS.SE, 1)
}

func TestDNDSThatDoNotExist(t *testing.T) {
	a := Must(genesOf("CCC GGG AAA ATG", "CCA GGA AAG ATG", "CCC GGG ACA ATG", "--- --- --- ATG", "CCC --- --- ---").Codons(1))
	pairs := Must(DNDS(a, NG86))
	saturated, silent, apart := pairs[0], pairs[1], pairs[9]
	if saturated.DN.Value != 0 || silent.DS.Value != 0 || !(silent.DN.Value > 0) {
		t.Error(pairs)
	}
	for _, e := range []Estimate{saturated.DS, saturated.Omega, silent.Omega, pairs[3].DS, apart.DN} {
		if !math.IsNaN(e.Value) || e.Note == "" {
			t.Errorf("%s is %v", e.Name, e)
		}
	}
	wantText(t, pairs.String(), "saturated", "no synonymous difference", "no synonymous sites")
	if _, err := Distance(Must(a.Pair("a", "b")), DS(NG86)); !errors.Is(err, ErrSaturated) {
		t.Error(err)
	}
	wantRefusal(t, refusalOf(DNDS(Must(a.DNA()), NG86)), "Codons(1)")
	wantRefusal(t, refusalOf(DNDS(a, K80)), "NG86", "K80")
	wantRefusal(t, refusalOf(DNDS(a, nil)), "nil")
	wantRefusal(t, refusalOf(DNDS(a, NG86, KnownRates(1))), "KnownRates")
}

// The numbers are those of codeml with runmode = -2 and getSE = 1, in PAML 4.9.
func TestLikelihoodDNDSAgreeWithCodeml(t *testing.T) {
	a := Must(exampleCodons("lysozyme").Keep("Hsa_Human", "Hla_gibbon", "Cgu_Can_colobus"))
	pairs := Must(DNDS(a, GY94))
	for k, want := range [][]float64{
		{281.7, 108.3, 0.06505, 0.01464, 0.04002, 0.36576},
		{286.0, 104.0, 0.22638, 0.08242, 0.05632, 1.46333},
		{286.5, 103.5, 0.22584, 0.08208, 0.05644, 1.45430},
	} {
		p := pairs[k]
		wantValues(t, "sites", 0.051, []float64{p.N, p.S}, want[:2]...)
		wantValues(t, "t, dN, dS and omega", 3e-5, []float64{p.T.Value, p.DN.Value, p.DS.Value, p.Omega.Value}, want[2:]...)
	}
	errorsOf := func(p DNDSPair) []float64 { return []float64{p.T.SE, p.DN.SE, p.DS.SE, p.Omega.SE} }
	wantValues(t, "codeml's errors", 3e-4, errorsOf(pairs[0])[:3], 0.02324, 0.00745, 0.02051)
	// For this pair codeml's are up to 12% lower. These are from second differences of the likelihood in NumPy.
	wantValues(t, "errors", 2e-5, errorsOf(pairs[1]), 0.044738, 0.018614, 0.025955, 0.767925)
	method := Must(ParseMethod("GY94+F3X4-dS"))
	wantValue(t, "in a matrix", 3e-5, Must(Distances(a, method)).At(2, 0), 0.05632)
	one := Must(Distance(Must(a.Pair("Hsa_Human", "Hla_gibbon")), Must(ParseMethod(method.String()))))
	wantValue(t, "kappa", 5e-3, Must(one.Param("kappa")).Value, 4.36178)
	wantRefusal(t, refusalOf(DNDS(a, GY94.WithSiteModel("M2a"))), "only on a tree")
}

func TestLikelihoodDNDSAtTheirLimits(t *testing.T) {
	gene := exampleCodons("lysozyme").Sequence(0)
	changed := func(pairs ...string) string { // codon by codon
		var out strings.Builder
		for codon := range slices.Chunk([]byte(gene), 3) {
			out.WriteString(strings.NewReplacer(pairs...).Replace(string(codon)))
		}
		return out.String()
	}
	of := func(other string) DNDSPair { return Must(DNDS(Must(genesOf(gene, other).Codons(1)), GY94))[0] }
	if p := of(gene); p.DN.Value != 0 || p.DS.Value != 0 || !math.IsNaN(p.Omega.Value) || p.Omega.Note == "" {
		t.Errorf("identical: %v", p)
	}
	if p := of(changed("GCC", "GCA", "AAG", "AAA")); p.DN.Value != 0 || p.Omega.Value != 0 || !(p.DS.SE > 0) {
		t.Errorf("only synonymous: %v", p)
	}
	if p := of(changed("GCC", "ACC", "AAG", "ACG")); p.DS.Value != 0 || !math.IsInf(p.Omega.Value, 1) || !(p.DN.SE > 0) {
		t.Errorf("only nonsynonymous: %v", p)
	}
	far := Must(genesOf(strings.Repeat("CCC GGA ACT GTG GCA CCG GGT ACC GTA GCT ", 5)+"ATG",
		strings.Repeat("CCA GGC ACG GTT GCC CCT GGG ACA GTC GCG ", 5)+"ATA").Codons(1))
	p := Must(DNDS(far, GY94))[0]
	if !math.IsNaN(p.DS.Value) || !math.IsNaN(p.Omega.Value) || !strings.Contains(p.DS.Note, "saturated") {
		t.Errorf("saturated: %v", p)
	}
}

// With equal frequencies and no excess of transitions, counting has almost no bias.
func TestSimulatedDNAndDSAreComparedWithTheirOwnTruth(t *testing.T) {
	m := Must(ParseModel("GY94{1,0.3}+FQ"))
	table := Must(SimulateDistances(m, 0.2, 1e6, []Method{DN(NG86), DS(NG86), NG86}, 2)).Table()
	for row := range table.Rows() {
		truth, mean := table.At(row, 1).Number, table.At(row, 2).Number
		wantValue(t, table.At(row, 0).Text, 0.02, mean/truth, 1)
	}
}
