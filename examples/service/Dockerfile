# From the root of the repository:
#
#	docker build -f examples/service/Dockerfile -t knapsack .
#	docker run --rm -p 127.0.0.1:8080:8080 knapsack
#
# To fetch HiGHS from an index of your own, add --build-arg PIP_INDEX_URL=...
FROM golang:1.26-trixie AS build
ARG PIP_INDEX_URL
ENV CGO_ENABLED=0
WORKDIR /src
COPY . .
RUN go build -trimpath -o /app/service ./examples/service
# A solver is found in the folder lib beside the program.
RUN go run ./cmd/milp setup --dir /app/lib

# HiGHS needs glibc, libstdc++, libgcc_s and zlib, and this base has all four.
# A base with musl, such as Alpine, cannot load it.
FROM debian:trixie-slim
COPY --from=build /app /app
USER 65534:65534
EXPOSE 8080
ENTRYPOINT ["/app/service"]
CMD ["-address", ":8080"]
