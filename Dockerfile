FROM golang:1.26-alpine AS build
# This lets Go fetch the version that go.mod asks for, should the image's be older.
ENV GOTOOLCHAIN=auto CGO_ENABLED=0
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
RUN go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /out/sbomsite ./cmd/sbomsite

# Alpine has the shell that a GitLab job needs, and the root certificates that --previous needs.
FROM alpine:3.22
COPY --from=build /out/sbomsite /usr/local/bin/sbomsite
WORKDIR /data
ENTRYPOINT ["sbomsite"]
CMD ["--help"]
