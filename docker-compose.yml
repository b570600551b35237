# Put POSTGRES_PASSWORD and REDIS_PASSWORD in a file named .env: see docs/deployment.md.
x-syntagma: &syntagma
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 2m
  environment:
    SYNTAGMA_DATABASE_URL: postgresql://syntagma@postgres/syntagma
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    SYNTAGMA_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis/0
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started

services:
  api:
    <<: *syntagma
    ports:
      - "${SYNTAGMA_PORT:-8000}:8000"

  worker:
    <<: *syntagma
    command: ["syntagma", "worker"]
    healthcheck:
      disable: true

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: syntagma
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "syntagma"]
      interval: 5s
      retries: 12

  # It keeps nothing on disk: the job table is the truth, and lost messages are sent again.
  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?set it in .env}"]

volumes:
  data:
  postgres:
