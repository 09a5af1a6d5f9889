FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
# The native modules come prebuilt, so no install script is needed.
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build \
  && chmod +x dist/cli/main.js \
  && npm prune --omit=dev --ignore-scripts \
  && rm -r src \
  && mkdir -p data

FROM node:24-bookworm-slim
ENV NODE_ENV=production
WORKDIR /app
# Whatever .dockerignore lets through comes along, so DOCS_PATH can name a folder of the repository.
COPY --from=build /app ./
RUN chown node:node data && ln -s /app/dist/cli/main.js /usr/local/bin/askonce
USER node
# Not through npm, which would keep SIGTERM from the bot. No VOLUME line: Railway refuses one.
CMD ["node", "--max-semi-space-size=8", "--max-old-space-size=1024", "dist/cli/main.js", "start"]
