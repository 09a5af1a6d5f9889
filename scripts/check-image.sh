#!/usr/bin/env bash
# Builds the Dockerfile with buildah and runs the image as compose.yaml would. It needs root, and `npm ci` before it.
# The base is a likeness of the official one, made of Debian and of Node from npm. With --pull it is the real one.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
service=
trap '[ -z "$service" ] || kill "$service" 2>/dev/null; rm -rf --one-file-system "$work"' EXIT
export BUILDAH_ISOLATION=chroot
store=(--root "$work/store" --runroot "$work/run" --storage-driver vfs)
builder() { buildah "${store[@]}" "$@"; }
fail() { echo "The image check failed: $*" >&2 && exit 1; }
base=$(awk '$1 == "FROM" { print $2; exit }' Dockerfile)

make_likeness() {
  local root=$work/base major suite container
  IFS=':-' read -r _ major suite _ <<<"$base"
  apt-get indextargets --no-release-info --format "deb \$(REPO_URI) $suite main" "Release: $suite" | sed -n 1p |
    mmdebstrap --quiet --variant=essential --include=libstdc++6 "$suite" "$root" -
  mkdir -p "$root/usr/local/lib/node_modules/npm"
  (cd "$work" && npm pack --silent "node-linux-$(node -p process.arch)@$major" npm@10 >/dev/null)
  tar -xzf "$work"/node-linux-*.tgz -C "$root/usr/local" --strip-components=1 package/bin/node
  tar -xzf "$work"/npm-*.tgz -C "$root/usr/local/lib/node_modules/npm" --strip-components=1
  ln -s ../lib/node_modules/npm/bin/npm-cli.js "$root/usr/local/bin/npm"
  chmod +x "$root/usr/local/bin/node" "$root/usr/local/lib/node_modules/npm/bin/npm-cli.js"
  echo 'node:x:1000:1000::/home/node:/bin/bash' >>"$root/etc/passwd"
  echo 'node:x:1000:' >>"$root/etc/group"
  install -d -o 1000 -g 1000 "$root/home/node"
  container=$(builder from scratch)
  builder add --quiet "$container" "$root" /
  builder config --env PATH=/usr/local/bin:/usr/bin:/bin --env npm_config_offline=true \
    --env "npm_config_registry=$(npm config get registry)" "$container"
  builder commit --quiet --rm "$container" "docker.io/library/$base" >/dev/null
}

if [ "${1:-}" = --pull ]; then
  builder pull --quiet "docker.io/library/$base"
  cache=()
else
  echo "Making a likeness of $base."
  make_likeness
  cache=(--volume "$(npm config get cache)/_cacache:/root/.npm/_cacache")
fi

# A fresh clone, and the files of secrets that an operator may have in one.
mkdir "$work/clone"
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$work/clone"
touch "$work"/clone/{.env,.env.local,.env.production,config/.env.bak,production.env}
builder build --pull-never "${cache[@]}" --tag askonce "$work/clone" >"$work/log" 2>&1 || fail "$(tail -n 40 "$work/log")"
container=$(builder from --pull-never askonce)
inside() { builder run "$container" -- "$@"; }

[ "$(inside id -u)" = 1000 ] || fail 'it runs as root'
[ "$(inside askonce --version)" = "$(node -p 'require("./package.json").version')" ] || fail 'askonce is not on its PATH'
secrets=$(inside find /app -name node_modules -prune -o '(' -name '.env*' -o -name '*.env' ')' -print)
[ -z "$secrets" ] || fail "it holds $secrets"

install -d -m 755 "$work/volume" "$work/documents"
refusal=$(builder run --volume "$work/volume:/app/data" "$container" -- timeout 60 askonce start 2>&1 </dev/null) && fail 'it starts on a volume of root'
[[ $refusal == *'cannot be written by user 1000'* ]] || fail "a volume of root is not explained: $refusal"

# Chroot isolation shares this machine's network, so a free port stands for compose's 3000.
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => (console.log(String(s.address().port)), s.close()))')
health=$(node -p 'require("yaml").parse(fs.readFileSync("compose.yaml", "utf8")).services.askonce.healthcheck.test.at(-1)')
is_healthy() { inside node -e "${health/3000/$port}" 2>/dev/null; }
is_healthy && fail 'the health check passes with nothing running'
printf '# Refunds\n\nA refund takes 5 business days.\n' | install -m 644 /dev/stdin "$work/documents/refunds.md"
mapfile -t command < <(builder inspect --type image --format '{{range .OCIv1.Config.Cmd}}{{println .}}{{end}}' askonce | grep .)
buildah "${store[@]}" run --volume "$work/documents:/app/documents:ro" --env DOCS_PATH=./documents --env REDIS_ENABLED=false \
  --env HOST=127.0.0.1 --env "PORT=$port" --env API_TOKEN=a-token-for-the-image-check \
  "$container" -- sh -c 'echo $$ >/tmp/pid && exec "$@"' sh "${command[@]}" >"$work/log" 2>&1 </dev/null &
service=$!
for ((tries = 0; ; tries++)); do
  is_healthy && break
  ((tries < 60)) || fail "it never became healthy: $(cat "$work/log")"
  sleep 1
done
answer=$(builder run --env REDIS_ENABLED=false "$container" -- askonce ask 'How long does a refund take?')
[[ $answer == *'5 business days'* ]] || fail "it does not answer from the mounted documents: $answer"
inside sh -c 'kill -TERM "$(cat /tmp/pid)"'
wait "$service" || fail "it does not stop cleanly: $(cat "$work/log")"
service=
echo 'The image builds, answers and stops.'
