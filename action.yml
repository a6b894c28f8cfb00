name: sbomsite
description: Build sbomsite from this repository, and with it a static site from a folder of SBOMs
inputs:
  source:
    description: The folder with the whole archive of SBOMs, old releases too
    default: sboms
  out:
    description: The site's folder
    default: public
  base-url:
    description: The URL at which the site will be served
  previous:
    description: The URL or folder of the published site, from which documents keep their URLs and times
  config:
    description: The config file; sbomsite.toml by default, if it exists
  sign-key:
    description: An armored secret OpenPGP key to sign with
  sign-passphrase:
    description: The key's passphrase
  keep-going:
    description: Whether to publish the rest when files cannot be read
    default: "false"
  strict:
    description: Whether to fail on a file that has a problem
    default: "false"
  allow-removals:
    description: Whether to allow removing most documents, retained ones, or copies at namespaces
    default: "false"
runs:
  using: composite
  steps:
    - uses: actions/setup-go@v6
      with:
        go-version-file: ${{ github.action_path }}/go.mod
        cache: false # its key can only come from files in the caller's workspace
    - name: Build sbomsite
      shell: bash
      run: |
        # The caller's job may be set up to compile for another platform.
        unset GOOS GOARCH GOFLAGS
        GOWORK=off go build -C "$GITHUB_ACTION_PATH" -buildvcs=false -o "$RUNNER_TEMP/sbomsite-bin/" ./cmd/sbomsite
        echo "$RUNNER_TEMP/sbomsite-bin" >> "$GITHUB_PATH"
    - name: Build the site
      shell: bash
      # Inputs reach the shell as variables, so that none is ever read as code.
      env:
        SOURCE: ${{ inputs.source }}
        OUT: ${{ inputs.out }}
        BASE_URL: ${{ inputs.base-url }}
        PREVIOUS: ${{ inputs.previous }}
        CONFIG: ${{ inputs.config }}
        SIGN_KEY: ${{ inputs.sign-key }}
        SIGN_PASSPHRASE: ${{ inputs.sign-passphrase }}
        KEEP_GOING: ${{ inputs.keep-going }}
        STRICT: ${{ inputs.strict }}
        ALLOW_REMOVALS: ${{ inputs.allow-removals }}
      run: |
        export SBOMSITE_SIGN_KEY="${SIGN_KEY:-$SBOMSITE_SIGN_KEY}"
        export SBOMSITE_SIGN_PASSPHRASE="${SIGN_PASSPHRASE:-$SBOMSITE_SIGN_PASSPHRASE}"
        "$RUNNER_TEMP/sbomsite-bin/sbomsite" build --out="$OUT" --base-url="$BASE_URL" --previous="$PREVIOUS" \
          --config="$CONFIG" --keep-going="$KEEP_GOING" --strict="$STRICT" --allow-removals="$ALLOW_REMOVALS" \
          -- "$SOURCE"
