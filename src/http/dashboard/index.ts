import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { Hono, type Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import type { Assistant } from '../../assistant.js';
import { PACKAGE_ROOT } from '../../platform/package.js';
import type { Access } from '../access.js';
import { readBody, type Env } from '../request.js';
import { inboxRoutes } from './inbox.js';

const own = (name: string) => join(PACKAGE_ROOT, 'public', name);
const vendored = (name: string) => createRequire(import.meta.url).resolve(name);
const TYPES: Record<string, string> = { '.js': 'text/javascript', '.css': 'text/css' };

const PAGE_FILES = [
  'app.js',
  'attention.js',
  'cache.js',
  'curated.js',
  'expiry.js',
  'markdown.js',
  'overview.js',
  'page.js',
  'questions.js',
  'sources.js',
  'spaces.js',
  'style.css',
];

export function dashboardRoutes(assistant: Assistant, access: Access): Hono<Env> {
  const routes = new Hono<Env>();
  const self = ["'self'"];
  const policy = {
    defaultSrc: self,
    imgSrc: ['data:'],
    baseUri: ["'none'"],
    formAction: self,
    frameAncestors: ["'none'"],
  };
  routes.use(
    secureHeaders({
      contentSecurityPolicy: policy,
      referrerPolicy: 'same-origin',
      strictTransportSecurity: false,
    }),
  );
  routes.use(async (context, next) => {
    if (context.req.method === 'POST' && isCrossSite(context)) {
      throw new HTTPException(403, { message: 'Cross-site requests are refused.' });
    }
    context.header('cache-control', 'no-store');
    await next();
  });

  const assets = {
    ...Object.fromEntries(PAGE_FILES.map((name) => [name, own(name)])),
    'marked.js': vendored('marked'),
    'uplot.js': vendored('uplot/dist/uPlot.esm.js'),
    'uplot.css': vendored('uplot/dist/uPlot.min.css'),
  };
  for (const [name, path] of Object.entries(assets)) {
    routes.get(`/${name}`, async (context) =>
      context.body(await readFile(path, 'utf8'), 200, {
        'content-type': `${TYPES[extname(name)]}; charset=utf-8`,
      }),
    );
  }

  const signedIn = (context: Context<Env>) => access.hasSession(context) || access.hasBearer(context);
  const signInPage = async (context: Context<Env>, wrong: boolean) => {
    const page = await readFile(own('sign-in.html'), 'utf8');
    return context.html(wrong ? page.replace(' hidden', '') : page, 401);
  };
  routes.get('/', async (context) =>
    signedIn(context)
      ? context.html(await readFile(own('dashboard.html'), 'utf8'))
      : signInPage(context, false),
  );
  routes.post('/sign-in', async (context) => {
    if (!access.check(context, new URLSearchParams(await readBody(context)).get('token')?.trim() ?? '')) {
      return signInPage(context, true);
    }
    access.setSession(context, true);
    return context.redirect('/dashboard', 303);
  });
  routes.post(
    '/sign-out',
    (context) => (access.setSession(context, false), context.redirect('/dashboard', 303)),
  );

  routes.use(async (context, next) => {
    if (!signedIn(context)) throw new HTTPException(401, { message: 'Sign in at /dashboard.' });
    // Neither a form nor another site's script can send JSON, so this stops cross-site requests that carry no Origin
    // header.
    if (
      context.req.method === 'POST' &&
      !context.req.header('content-type')?.startsWith('application/json')
    ) {
      throw new HTTPException(403, { message: 'The body must be application/json.' });
    }
    await next();
  });
  routes.route('/', inboxRoutes(assistant));
  return routes;
}

function isCrossSite({ req }: Context<Env>): boolean {
  const [site, origin] = [req.header('sec-fetch-site'), req.header('origin')];
  if (site) return site !== 'same-origin';
  return origin !== undefined && !(URL.canParse(origin) && new URL(origin).host === req.header('host'));
}
