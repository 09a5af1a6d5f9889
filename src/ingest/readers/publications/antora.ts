import { parse } from 'yaml';
import { z } from 'zod';
import type { Surroundings } from '../links/surroundings.js';

const IN_MODULE = /^(|.*\/)modules\/([^/]+)\/(?:pages|partials)\//;
/** `module:family$file`, where only the file is needed. */
const RESOURCE = /^(?:([\w-]+):(?!\/\/))?(?:(page|partial|example)\$)?([^:$.#/][^:$]*)$/;

const component = z.object({ asciidoc: z.object({ attributes: z.record(z.string(), z.unknown()) }) });

/** The attributes that antora.yml gives every page of its component. A trailing "@" lets a page override the value. */
export function componentAttributes(around: Surroundings): Record<string, string> {
  const root = IN_MODULE.exec(around.path)?.[1];
  const file = root === undefined ? undefined : around.include(`/${root}antora.yml`, []);
  try {
    const { attributes } = component.parse(parse(file?.value ?? '')).asciidoc;
    return Object.fromEntries(
      Object.entries(attributes).flatMap(([name, value]) =>
        typeof value === 'string' || typeof value === 'number'
          ? [[name, String(value).replace(/@?$/, '@')]]
          : [],
      ),
    );
  } catch {
    return {};
  }
}

/**
 * Antora names a file by its module and family, not by its place beside the page. This gives such a target as a path
 * from the source's root, and any other as it is. A link's family is `page` unless it says otherwise.
 */
export function resourcePath(target: string, page: string, usualFamily?: 'page'): string {
  const [, root, ownModule] = IN_MODULE.exec(page) ?? [];
  const [, module = ownModule, family = usualFamily, file = ''] = RESOURCE.exec(target) ?? [];
  const isResource = root !== undefined && family && (usualFamily ? /\.adoc(?:#|$)/.test(file) : file);
  return isResource ? `/${root}modules/${module}/${family}s/${file}` : target;
}
