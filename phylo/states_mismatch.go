package phylo

import (
	"fmt"

	"github.com/phylonb/phylonb/phylo/internal/alphabet"
)

// kindOfData names data as in "a model of DNA".
func kindOfData(states *alphabet.Alphabet) string {
	switch {
	case states == alphabet.DNA:
		return "DNA"
	case states == alphabet.Protein:
		return "proteins"
	case states.IsCodons():
		return "codons"
	case states == alphabet.RY:
		return "purines and pyrimidines"
	}
	return "characters with the states " + states.Letters()
}

// checkKindOfData refuses a model that is for another kind of data, and says what
// would suit. It goes by kind, since the letters of bases are also those of amino acids.
// Its error reads on from the model's name.
func checkKindOfData(data, states *alphabet.Alphabet) error {
	isBases := data == alphabet.DNA || data == alphabet.RY
	var advice string
	switch {
	case data == states:
		return nil
	case states == alphabet.Protein && (data == alphabet.DNA || data.IsCodons()):
		advice = "use a model of " + kindOfData(data) + ", or Translate the sequences if they code for a protein"
	case data == alphabet.Protein && !data.HasLettersOf(states) && !isOwnAlphabet(states):
		advice = "use a model of amino acids, such as LG or Poisson"
	case data.IsCodons() && !states.IsCodons() && !isOwnAlphabet(states):
		advice = "use a codon model, such as GY94, or take their bases with DNA()"
	case data.IsDigits() && data.Len() > 2 && states.IsDigits() && states.Len() < data.Len():
		advice = "use MK, which takes its states from the data"
	case data.IsDigits() && data.Len() > 2 && !states.IsDigits() && !isOwnAlphabet(states):
		advice = "use MK"
	case states == alphabet.Protein && (isBases || data == alphabet.Binary):
		advice = "CFN and GTR2 are the models for two states"
	default:
		return nil
	}
	return fmt.Errorf("is a model of %s, but the data are %s: %s", kindOfData(states), kindOfData(data), advice)
}

// isOwnAlphabet reports whether the states are none that a built-in model has.
func isOwnAlphabet(states *alphabet.Alphabet) bool {
	return states != alphabet.DNA && states != alphabet.Protein && !states.IsCodons() && !states.IsDigits()
}
