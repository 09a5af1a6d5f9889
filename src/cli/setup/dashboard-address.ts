import type { Settings } from '../../platform/settings.js';

/** Where a browser finds the dashboard. WEBHOOK_URL, where there is one, is the public address of the port. */
export function dashboardAddress({
  webhookUrl,
  host,
  port,
}: Pick<Settings, 'webhookUrl' | 'host' | 'port'>): string {
  if (webhookUrl) return new URL('/dashboard', new URL(webhookUrl).origin).href;
  const name = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return `http://${name}:${port}/dashboard`;
}
