# The passwords come from docker/.env, and have no defaults. docs/operations.md says how to make it.
name: fieldops

x-fieldops: &fieldops
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    DATABASE_URL: postgresql://fieldops@postgres:5432/fieldops
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in docker/.env}@redis:6379/0
    FIELDOPS_URL: "${FIELDOPS_URL:-}"
    FIELDOPS_WEBHOOK_NETWORKS: "${FIELDOPS_WEBHOOK_NETWORKS:-}"
  volumes:
    - data:/data
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_started}
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  web:
    <<: *fieldops
    command: [fieldops, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - "127.0.0.1:${FIELDOPS_PORT:-8000}:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import http.client as h; c = h.HTTPConnection("127.0.0.1:8000"); c.request("GET", "/health/ready/"); exit(c.getresponse().status != 200)
      interval: 15s
      timeout: 15s
      start_period: 60s

  worker:
    <<: *fieldops
    command: [fieldops, worker, --concurrency, "${FIELDOPS_WORKERS:-2}"]

  postgres:
    image: postgres:15
    # A failed statement, and the detail of an error, may hold a case's data.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse, -c, shared_buffers=512MB, -c, max_wal_size=4GB]
    environment:
      POSTGRES_USER: fieldops
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
    shm_size: 512mb
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, fieldops]
      interval: 5s
      start_period: 60s
    restart: unless-stopped

  redis:
    image: redis:7
    # It carries only the IDs of jobs, which the sweeper sends again, so it keeps nothing.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set REDIS_PASSWORD in docker/.env}"]
    restart: unless-stopped

volumes:
  data:
  database:
