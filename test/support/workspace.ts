/** The files of an install prefix that has these types, each given by its full name and its IDL. */
export function workspaceFiles(prefix, types) {
  const files = {};
  for (const [type, idl] of Object.entries(types)) {
    const [pkg, ...rest] = type.split('/');
    const index = `${prefix}/share/ament_index/resource_index`;
    files[`${prefix}/share/${type}.idl`] = idl;
    files[`${index}/packages/${pkg}`] = '';
    files[`${index}/rosidl_interfaces/${pkg}`] ??= '';
    files[`${index}/rosidl_interfaces/${pkg}`] += `${rest.join('/')}.idl\n`;
  }
  return files;
}
