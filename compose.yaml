services:
  askonce:
    build: .
    env_file:
      - path: .env
        required: false
    environment:
      REDIS_URL: redis://redis:6379/0
      DATA_DIR: /app/data
      PORT: 3000
    ports: ['127.0.0.1:3000:3000']
    volumes: ['data:/app/data']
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
