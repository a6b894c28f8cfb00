# Publishes the SBOMs to GitLab Pages, which must be visible to everyone.
# To sign the site, set the CI/CD variables SBOMSITE_SIGN_KEY and SBOMSITE_SIGN_PASSPHRASE.
pages:
  stage: deploy
  image:
    # CHANGE THIS: name the image that you built from sbomsite's Dockerfile.
    name: REGISTRY/IMAGE:TAG
    entrypoint: [""]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  # One run at a time, as each starts from what the last one published.
  resource_group: pages
  variables:
    SBOMS: "sboms"
  script:
    # The published site holds the state, so documents keep their URLs and times. Before there
    # is a site, GitLab may answer with its sign-in page: run once with FIRST_PUBLICATION=true.
    - previous=$CI_PAGES_URL
    - if [ "${FIRST_PUBLICATION:-}" = true ]; then previous=; fi
    - sbomsite build --out sbom-site --base-url "$CI_PAGES_URL" --previous "$previous" -- "$SBOMS"
    # Pages serves the folder public, which the checkout may have a use of its own for.
    - rm -rf public && mv sbom-site public
  artifacts:
    paths: [public]
