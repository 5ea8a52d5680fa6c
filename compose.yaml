# Two replicas and Postgres behind a load balancer. Put GATEHOUSE_SECRET_KEY and POSTGRES_PASSWORD in .env.
services:
  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: gatehouse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it to a long value of letters and digits}
    volumes: [postgres:/var/lib/postgresql]
    networks: [back]
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U gatehouse
      interval: 2s
      retries: 30
    restart: unless-stopped

  gatehouse:
    build: .
    init: true
    deploy: { replicas: 2 }
    environment:
      DATABASE_URL: postgres://gatehouse:${POSTGRES_PASSWORD}@postgres/gatehouse
      GATEHOUSE_SECRET_KEY: ${GATEHOUSE_SECRET_KEY:?Set it to 32 or more random characters}
      GATEHOUSE_URL: ${GATEHOUSE_URL:-http://localhost:3000}
      GATEHOUSE_ADMIN_KEY: ${GATEHOUSE_ADMIN_KEY:-}
      GATEHOUSE_TRUSTED_PROXIES: 172.28.0.254
    networks: [front, back]
    depends_on:
      postgres: { condition: service_healthy }
    # Calls get 25 s to drain.
    stop_grace_period: 40s
    restart: unless-stopped

  balancer:
    image: caddy:2
    ports: ["127.0.0.1:3000:3000"]
    configs: [{ source: caddyfile, target: /etc/caddy/Caddyfile }]
    networks:
      front: { ipv4_address: 172.28.0.254 }
    depends_on: [gatehouse]
    restart: unless-stopped

configs:
  caddyfile:
    content: |
      :3000 {
        reverse_proxy {
          dynamic a gatehouse 3000 {
            refresh 2s
          }
          lb_try_duration 5s
        }
      }

networks:
  back: { internal: true }
  front:
    ipam: { config: [{ subnet: 172.28.0.0/24 }] }

volumes:
  postgres:
