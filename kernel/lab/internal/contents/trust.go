package contents

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/phylonb/phylonb/phylo/atomicfile"
)

// A notary remembers the notebooks whose outputs the user made or approved. Only
// theirs may run scripts in the page. It follows "Security in notebook documents"
// in Jupyter Server's documentation, with an empty file for each signature.
type notary struct {
	dir string
	key []byte
}

func openNotary(dir string) (*notary, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	file := filepath.Join(dir, "key")
	key, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		key = []byte(rand.Text())
		err = atomicfile.WriteFile(file, key)
	}
	return &notary{dir, key}, err
}

func (n *notary) record(doc document) string {
	mac := hmac.New(sha256.New, n.key)
	_ = json.NewEncoder(mac).Encode(doc) // it came from JSON; keys are sorted
	return filepath.Join(n.dir, hex.EncodeToString(mac.Sum(nil)))
}

func (n *notary) sign(doc document) error { return os.WriteFile(n.record(doc), nil, 0o600) }

func (n *notary) knows(doc document) bool {
	_, err := os.Stat(n.record(doc))
	return err == nil
}
