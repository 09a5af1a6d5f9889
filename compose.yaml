services:
  askonce:
    build: .
    env_file:
      - path: .env
        required: false
    environment:
      REDIS_ENABLED: 'true'
      REDIS_URL: redis://redis:6379/0
      DATA_DIR: /app/data
      PORT: 3000
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - data:/app/data
      # With DOCS_PATH=./documents, an edit in this folder needs no new build.
      - ./documents:/app/documents:ro
    healthcheck:
      # The image has no curl.
      test:
        - CMD
        - node
        - -e
        - "fetch('http://127.0.0.1:3000/health').then((reply) => process.exit(reply.ok ? 0 : 1))"
      interval: 30s
      timeout: 10s
      start_period: 3m
    depends_on: [redis]
    stop_grace_period: 30s
    restart: unless-stopped

  redis:
    image: redis:8
    command: redis-server --appendonly yes --maxmemory 256mb --maxmemory-policy volatile-lru
    volumes: ['redis:/data']
    restart: unless-stopped

volumes:
  data:
  redis:
