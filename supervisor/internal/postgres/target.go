// Package postgres transmits batches to a PostgreSQL database: a table for each subformat,
// and a transaction for each batch, which takes the place of any earlier one of that batch.
package postgres

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// connectTimeout holds unless the URL has a connect_timeout.
const connectTimeout = 15 * time.Second

// A Target is a database to transmit to. Neither its String nor any error shows the password.
type Target struct {
	config *pgx.ConnConfig
}

// errURL says nothing of the URL, since in a wrong one the password could be anywhere.
var errURL = errors.New("the database is not given as postgres://USER:PASSWORD@HOST:PORT/DATABASE " +
	"with sound parameters; write @ / ? # and % in a password as %40 %2F %3F %23 and %25")

// confinedKeys are the settings that name no file.
var confinedKeys = []string{"host", "port", "user", "password", "database", "sslmode", "connect_timeout", "search_path"}

// ParseTarget reads a postgres:// URL. A confined one comes from someone who may not use this
// machine's files and secrets: it has a host on the network, and no password but its own.
func ParseTarget(address string, confined bool) (*Target, error) {
	parsed, err := url.Parse(address)
	// With an @ further on, the start of a password would pass for the host and be printed.
	if err != nil || parsed.Scheme != "postgres" && parsed.Scheme != "postgresql" || parsed.Opaque != "" ||
		strings.ContainsAny(address, "#") || strings.Count(address, "@") > 1 || parsed.User == nil && strings.Contains(address, "@") {
		return nil, errURL
	}
	var options pgx.ParseConfigOptions
	if confined {
		options.ConnStringAllowedKeys = confinedKeys
	}
	config, err := pgx.ParseConfigWithOptions(address, options)
	switch {
	case err != nil && confined:
		return nil, fmt.Errorf("%w; over SSH the parameters are sslmode, connect_timeout and search_path", errURL)
	case err != nil:
		return nil, errURL
	case confined && (parsed.Hostname() == "" || usesSocket(config)):
		return nil, errors.New("over SSH the database must be given by its host on the network")
	case confined:
		config.Password, _ = parsed.User.Password()
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	config.RuntimeParams["application_name"] = "keydisc"
	config.RuntimeParams["client_encoding"] = "UTF8"
	return &Target{config}, nil
}

func usesSocket(config *pgx.ConnConfig) bool {
	isPath := func(host string) bool { return strings.ContainsAny(host, `/\@`) }
	return isPath(config.Host) || slices.ContainsFunc(config.Fallbacks, func(f *pgconn.FallbackConfig) bool { return isPath(f.Host) })
}

// String names the database for logs and the audit trail.
func (t *Target) String() string {
	return fmt.Sprintf("postgres://%s@%s/%s", t.config.User, net.JoinHostPort(t.config.Host, strconv.Itoa(int(t.config.Port))), t.config.Database)
}
