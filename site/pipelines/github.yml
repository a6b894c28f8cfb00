# Publishes the SBOMs to GitHub Pages. In Settings > Pages, set the source to GitHub Actions.
name: Publish SBOMs
on: [push, workflow_dispatch]
permissions:
  contents: read
  pages: write
  id-token: write
jobs:
  publish:
    if: github.ref == format('refs/heads/{0}', github.event.repository.default_branch)
    runs-on: ubuntu-latest
    # One run at a time, as each starts from what the last one published.
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.base_url }}
    steps:
      - uses: actions/checkout@v5
      - id: pages
        uses: actions/configure-pages@v5
      # CHANGE THIS: name the repository that holds sbomsite's source, and a tag or commit: acme/sbomsite@v1.
      - uses: OWNER/REPOSITORY@REF
        with:
          source: "sboms"
          out: sbom-site
          base-url: ${{ steps.pages.outputs.base_url }}
          # The published site holds the state, so documents keep their URLs and times.
          previous: ${{ steps.pages.outputs.base_url }}
          # Without these secrets the site is unsigned.
          sign-key: ${{ secrets.SBOMSITE_SIGN_KEY }}
          sign-passphrase: ${{ secrets.SBOMSITE_SIGN_PASSPHRASE }}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: sbom-site
          include-hidden-files: true # for .well-known/
      - uses: actions/deploy-pages@v4
