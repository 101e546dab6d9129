name: Tools
description: Installs the locked packages, and the Deno and Bun that package.json names.

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 22
    - shell: bash
      run: npm ci
    - id: versions
      shell: bash
      run: |
        for tool in deno bun; do
          echo "$tool=$(node -p "require('./package.json').devDependencies.$tool")" >> "$GITHUB_OUTPUT"
        done
    # On Windows npm installs only .cmd shims, which the tests could not spawn.
    - uses: denoland/setup-deno@v2
      with:
        deno-version: ${{ steps.versions.outputs.deno }}
    - uses: oven-sh/setup-bun@v2
      with:
        bun-version: ${{ steps.versions.outputs.bun }}
