# No Docker engine has built or run this. Its steps have run without one: see docs/operations.md.
#
#   docker build -f deploy/Dockerfile -t phonodex .
#   docker run --stop-timeout 30 --read-only --tmpfs /tmp -p 50051:50051 \
#       -v phonodex:/data -v /etc/phonodex:/etc/phonodex:ro phonodex \
#       --tls-cert /etc/phonodex/cert.pem --tls-key /etc/phonodex/key.pem --tokens /etc/phonodex/tokens
#
# User 10001 must be able to read those files. Behind a proxy that does TLS and authentication, give --insecure.
FROM python:3.11-slim

RUN --mount=type=bind,target=/source,rw pip install --no-cache-dir /source
RUN useradd --uid 10001 --no-create-home phonodex && install -d -o phonodex /data /var/cache/phonodex
USER 10001
ENV PHONODEX_CACHE=/var/cache/phonodex HF_HOME=/var/cache/phonodex/hub

# Fetches and converts the model now, so that a container need not.
ARG MODEL=moonshine-base
ENV PHONODEX_MODEL=$MODEL
RUN python -m phonodex.server.warm

VOLUME /data
EXPOSE 50051
ENTRYPOINT ["phonodex", "serve", "--data", "/data", "--listen", "0.0.0.0:50051"]
