legacy:
  - paths: ["legacy/**"]
